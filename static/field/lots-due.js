// The home screen's list of the lots that still need a test or a retest. A tap starts it.
import { h } from "./dom.js";
import { freshness, shareOf } from "./lot-count.js";
import { shortId, spotsOf, standingOf } from "./lot-tests.js";
import { isOpen, tickedIn } from "./sheets.js";
import * as store from "./store.js";

const IN_VIEW = 6;

const tile = (href, name, words, note, look = "") =>
  h(
    `${href ? "a" : "div"}${look}`,
    { href },
    h("strong", {}, name),
    " ",
    h("span", {}, words),
    note && [" ", h("small", {}, note)],
  );

/** The method of this tablet's last test on the project, or else of the technician's last one today. */
function usualKind(project) {
  const kinds = tickedIn(project).map(([kind]) => kind);
  const made = [...(store.kit().today?.sheets ?? []), ...store.sheets()];
  return made.findLast((each) => each.project === project.id && kinds.includes(each.kind))?.kind ?? kinds[0];
}

const ownSheet = ({ id }) => store.sheets().find(({ uid }) => shortId(uid) === id);

/** What a retest can start from, where this tablet has it. */
function failedSheet(test) {
  const own = ownSheet(test);
  const listed = store.kit().failures.find(({ lineage }) => lineage && shortId(lineage) === test.id);
  return listed ?? ((own?.failed || own?.server?.verdict === "fail") && own);
}

/** Only a retest closes a failure, so this never starts a plain test. */
function failureTile(project, name, { tests, lift }) {
  const last = tests.at(-1);
  const own = ownSheet(last);
  const failed = tests.map(failedSheet).findLast(Boolean);
  const kind = tickedIn(project).some(([key]) => key === failed?.kind) ? failed.kind : usualKind(project);
  const isBegun = own && isOpen(own) && !own.submit;
  const mayRetest = failed && kind && last.result === "fail";
  const href = isBegun ? `#sheet/${own.uid}` : mayRetest && `#retest/${failed.uid}/${kind}`;
  const note = isBegun ? "Finish its sheet" : href ? "Tap to retest" : last.of && !last.result && "Retest under way";
  return tile(href, name, lift ? `Lift ${lift}: open failure` : "Open failure", note, ".failed");
}

/** A lift that waits only for its retests needs no other test. One that is not begun is listed when its turn comes. */
function dueTiles(project, lot, name) {
  const kind = usualKind(project);
  const start = (lift = "") => kind && `#new/${project.id}/${kind}/${lot.needs.area}/${lot.needs.lot}/${lift}`;
  const reached = lot.lifts.findLast(({ isBegun }) => isBegun)?.number ?? 0;
  const isShort = ({ counted, failures, required, faults }) =>
    counted + failures.length < required || (faults.length > 0 && !failures.length);
  const short = lot.lifts.filter(isShort);
  const next = short.some(({ number }) => number === reached) ? reached : reached + 1;
  const tiles = short
    .filter(({ number }) => number <= next)
    .map((lift) => tile(start(lift.number), name, `Lift ${lift.number}: ${shareOf(lift)}`, lift.faults.join(" ")));
  return tiles.length || !isShort(lot) ? tiles : [tile(start(), name, `In all: ${shareOf(lot)}`, lot.faults.join(" "))];
}

/** One line for each reason, however many lots have it. */
function doubtLines(lots, nameOf) {
  return [...new Set(lots.flatMap(({ doubts }) => doubts))].map((doubt) => {
    const [first, ...rest] = lots.filter(({ doubts }) => doubts.includes(doubt)).map(nameOf);
    const others = rest.length > 0 && ` The same holds for ${rest.length > 1 ? `${rest.length} more` : rest[0]}.`;
    return h("p", {}, h("strong", {}, `${first} cannot be judged. `), doubt, others);
  });
}

export function lotsBox(project) {
  if (!project.coverage?.needs.length) return false;
  const spots = spotsOf(project);
  const lots = project.coverage.needs.map((needs) => standingOf(project, needs, spots));
  const divided = new Set(lots.filter(({ needs }) => needs.lot).map(({ needs }) => needs.area));
  const areaOf = ({ needs }) => project.areas.find(({ key }) => key === needs.area).label;
  const nameOf = (lot) => (lot.needs.lot && divided.size > 1 ? `${areaOf(lot)}, ${lot.name}` : lot.name);
  const failures = lots.flatMap((lot) => lot.failures.map((spot) => failureTile(project, nameOf(lot), spot)));
  const tiles = [...failures, ...lots.flatMap((lot) => dueTiles(project, lot, nameOf(lot)))];
  const [rest, doubts] = [tiles.splice(Math.max(IN_VIEW, failures.length)), doubtLines(lots, nameOf)];
  return h(
    "section.box.lots",
    {},
    h("h2", {}, `Still to test on ${project.number}`),
    tiles.length > 0 && h("div.lots-due", {}, tiles),
    rest.length > 0 && h("details", {}, h("summary", {}, `${rest.length} more`), h("div.lots-due", {}, rest)),
    doubts,
    tiles.length + doubts.length === 0 && h("p", {}, "No more tests are needed, if all that count are approved."),
    h("p.hint", {}, freshness()),
  );
}
