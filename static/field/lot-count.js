// Says on a sheet, or in a table's row, how its lot's lift stands: "Lot 7, lift 3: 1 of 2".
import { dateText } from "./dates.js";
import { h } from "./dom.js";
import { placeOf, shortId, spotsOf, standingOf } from "./lot-tests.js";
import * as store from "./store.js";

export const countOf = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const shareOf = ({ counted, required }) => (required ? `${counted} of ${required}` : countOf(counted, "test"));
export const freshness = () => `Other technicians' tests are as of ${dateText(store.kit().fetchedAt)}.`;

/** The count, and each reason why it does not settle the lift. */
function inWords(lot, number, isCounted) {
  const { name, lifts } = lot;
  const lift = lifts.find((each) => each.number === Number(number));
  if (lifts.length && !lift) return [name, [`Give a lift from 1 to ${lifts.length}, or this test counts on none.`]];
  const open = (lift ?? lot).failures.length;
  const reasons = [
    open > 0 && `It has ${countOf(open, "open failure")}.`,
    ...(lift?.faults ?? []),
    lift && lot.counted < lot.required && `For its volume, ${name} has ${shareOf(lot)}.`,
    ...lot.faults,
    ...lot.doubts,
  ];
  const count = `${name}${lift ? `, lift ${lift.number}` : ""}: ${shareOf(lift ?? lot)}`;
  return [count, reasons.filter(Boolean), isCounted && ", with this test"];
}

export const countLine = () => h("p.lot-count", { hidden: true });

/** A retest counts where its failure does. `spots` may be given where many rows share them. */
export function showCount(line, project, sheet, spots = project.coverage && spotsOf(project)) {
  const holding = (uid) => spots?.find(({ tests }) => tests.some(({ id }) => id === shortId(uid)));
  const own = holding(sheet.uid);
  const place = spots && (own ?? holding(sheet.retest ?? "") ?? placeOf(project, sheet.entry));
  const needs = place && project.coverage.needs.find(({ area, lot }) => area === place.area && lot === place.lot);
  const [count, reasons, more] = needs ? inWords(standingOf(project, needs, spots), place.lift, own?.counts) : ["", []];
  const fresh = h(
    "span",
    {},
    h("strong", {}, count),
    more,
    reasons.length > 0 && h("small.lacks", {}, reasons.join(" ")),
    !line.closest(".test-row") && h("small", {}, freshness()),
  );
  line.hidden = !needs;
  if (line.textContent !== fresh.textContent) line.replaceChildren(fresh);
}
