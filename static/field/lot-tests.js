// The tests in each lot: the kit's, and this tablet's own where it knows more. docs/data.md describes the kit's.
import { lotAt, lotsIn, pinOf } from "../js/lot-at.js";
import { assess } from "./arithmetic/coverage.js";
import { setRounding } from "./arithmetic/exact.js";
import { readOrNull, stationOf } from "./arithmetic/lots.js";
import { parseNumber } from "./arithmetic/numbers.js";
import { work } from "./basis.js";
import { formOf, isOpen, isTest } from "./sheets.js";
import * as store from "./store.js";

/** As `short_id` in density/field/lots.py. */
export const shortId = (uid) => uid.slice(0, 13);

/** A change gives a sheet a new object, so one is calculated once for each kit, and not at each keystroke on another. */
const calculated = new WeakMap();

function outcomeOf(sheet) {
  if (!store.hasNews(sheet)) return { verdict: sheet.server.verdict, pct: sheet.server.counted_pct };
  if (calculated.get(sheet)?.kit !== store.kit()) {
    const { verdict, values } = work(sheet);
    calculated.set(sheet, { kit: store.kit(), verdict, pct: values.whole_compaction_pct ?? values.compaction_pct });
  }
  return calculated.get(sheet);
}

/** Where an entry lies, as `ProjectCoverage.place_of` has it. */
export function placeOf(project, entry) {
  const [lots, station, pin] = [project.lots ?? [], stationOf(entry, project.units), pinOf(entry)];
  const area = entry.area || lots.find(({ key }) => key === entry.lot)?.area || project.coverage.takes_unassigned;
  return {
    area,
    lot: entry.lot || (lotAt(lotsIn(lots, area), station, pin)?.key ?? ""),
    lift: readOrNull(parseNumber, entry.lift),
    station: station?.toFixed(3),
    elevation: readOrNull(parseNumber, entry.elevation, true),
    pin,
  };
}

/** A Pass that was refused or returned does not count, and a failure stays one until it reads as a Pass. */
function ownTest(project, sheet, listed) {
  const { verdict, pct } = outcomeOf(sheet);
  const isHeldUp = sheet.trouble || (sheet.server?.stage === "returned" && !sheet.submit);
  const hasFailed = verdict === "fail" || sheet.failed || sheet.server?.failed_as || listed?.result === "fail";
  const retested = store.kit().failures.find(({ uid }) => uid === sheet.retest)?.lineage ?? sheet.retest;
  return {
    ...placeOf(project, sheet.entry),
    id: shortId(sheet.uid),
    of: listed ? listed.of : retested && shortId(retested),
    check: listed?.check || sheet.server?.is_check,
    result: verdict === "pass" && !isHeldUp ? "pass" : hasFailed ? "fail" : "",
    pct,
  };
}

/** The kit has no result for a draft, and nothing of what was typed or sent since. A revision waits for its approval. */
function speaksForItself(sheet) {
  const isNewer = store.hasNews(sheet) || sheet.sentAt >= store.kit().fetchedAt;
  const isLive = !["discarded", "void", "superseded"].includes(sheet.server?.state) && !sheet.server?.revision;
  return isTest(formOf(sheet)) && isLive && (isNewer || (sheet.server && isOpen(sheet)));
}

/** Each is at its first test's place, with its last result. A retest of a failure that is not known here is left out. */
export function spotsOf(project) {
  const listed = project.coverage.places.flatMap(({ tests, ...place }) => tests.map((test) => ({ ...place, ...test })));
  const tests = new Map(listed.map((test) => [test.id, test]));
  for (const sheet of store.sheets().filter((each) => each.project === project.id && speaksForItself(each))) {
    tests.set(shortId(sheet.uid), ownTest(project, sheet, tests.get(shortId(sheet.uid))));
  }
  const firstOf = (test) => (test?.of ? firstOf(tests.get(test.of)) : test);
  const byFirst = new Map();
  for (const test of tests.values()) byFirst.set(firstOf(test), [...(byFirst.get(firstOf(test)) ?? []), test]);
  byFirst.delete(undefined);
  return [...byFirst].map(([first, here]) => {
    const { result, pct } = here.findLast((test) => test.result) ?? {};
    return { ...first, tests: here, pct, counts: result === "pass" && !first.check, failed: result === "fail" };
  });
}

/** How one of the kit's `coverage.needs` stands. */
export function standingOf(project, needs, spots) {
  const isHere = ({ area, lot }) => area === needs.area && lot === needs.lot;
  const isStray = ({ area, lot }) => !area || (needs.lot && area === needs.area && !lot);
  const named = needs.lot ? project.lots : project.areas;
  setRounding(project.rounding);
  return {
    ...assess(needs, spots.filter(isHere), spots.filter(isStray), project.units),
    needs,
    name: named.find(({ key }) => key === (needs.lot || needs.area))?.label,
  };
}

/** The other tests on this sheet's lift in its area, for the plan. */
export function earlierPins(project, sheet) {
  if (!project.coverage) return [];
  const { area, lift } = placeOf(project, sheet.entry);
  const isBeside = (spot) => spot.area === area && spot.lift === lift && spot.id !== shortId(sheet.uid);
  const beside = lift ? spotsOf(project).filter(isBeside) : [];
  return beside.map(({ pin, failed }) => ({ pin, failed }));
}
