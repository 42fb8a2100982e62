// What a lot still lacks, as in density/methods/coverage.py. The server says how many tests each lot needs.
// Figures are decimal text. A spot is a test, or a failure with its retests.
import { exact } from "./exact.js";

const plain = (value) => value.text(3).replace(/\.?0+$/, "");

function stationText(distance, units) {
  const digits = units === "us" ? 2 : 3;
  const [whole, fraction] = plain(distance.abs().rounded(1)).split(".");
  const padded = whole.padStart(digits + 1, "0");
  const sign = distance.below(0) ? "-" : "";
  return `${sign}${padded.slice(0, -digits)}+${padded.slice(-digits)}${fraction ? `.${fraction}` : ""}`;
}

/** The stretches over `longest` between these places and the two `ends`. A test beyond an end shortens none. */
function untested(places, { ends, longest } = {}) {
  if (!ends) return [];
  const inOrder = (values) => values.sort((one, other) => (one.below(other) ? -1 : Number(one.above(other))));
  const [low, high] = inOrder(ends.map(exact));
  const all = [low, ...inOrder(places.map(exact).filter((each) => each.atLeast(low) && each.atMost(high))), high];
  return all.slice(1).flatMap((end, index) => (end.minus(all[index]).above(longest) ? [[all[index], end]] : []));
}

function meanFault(counted, least) {
  const total = counted.reduce((sum, { pct }) => sum.plus(pct), exact(0));
  const mean = total.over(counted.length).rounded(1);
  if (!mean.known) return "Its mean is calculated after sync.";
  return mean.below(least) && `Its mean is ${mean.text(1)} %, under the ${least} % required.`;
}

function liftOf(number, needs, spots, units) {
  const here = spots.filter(({ lift }) => Number(lift) === number);
  const counted = here.filter(({ counts }) => counts);
  const required = needs.per_lift ?? null;
  const stations = counted.map(({ station }) => station);
  const gaps = untested(stations, needs.gap).map((gap) => gap.map((end) => stationText(end, units)).join(" to "));
  const faults = [
    needs.least_mean_pct && required && counted.length >= required && meanFault(counted, needs.least_mean_pct),
    gaps.length > 0 && `It has no test from ${gaps.join(", or from ")}.`,
  ].filter(Boolean);
  const failures = here.filter(({ failed }) => failed);
  return { number, required, counted: counted.length, isBegun: here.length > 0, failures, faults };
}

/**
 * `faults` are what more tests can mend, apart from a count. `doubts` leave the count in question.
 * `strays` are the spots that may lie in any lot of the area.
 */
export function assess(needs, spots, strays, units) {
  const counted = spots.filter(({ counts }) => counts);
  const lifts = Array.from({ length: needs.lifts ?? 0 }, (_, index) => liftOf(index + 1, needs, spots, units));
  const levels = counted.map(({ elevation }) => elevation);
  const unit = units === "us" ? "ft" : "m";
  const rises = untested(levels, needs.rise).map((rise) => `El. ${rise.map(plain).join(" to ")} ${unit}`);
  const faults = rises.length ? [`There is no test from ${rises.join(", or from ")}.`] : [];
  const above = lifts.length > 0 && spots.find(({ lift }) => Number(lift) > lifts.length);
  const doubts = [
    needs.missing,
    strays.some(({ failed }) => failed) && "A test that failed names no lot, so it may lie here.",
    above && `A test is on lift ${above.lift}, but the number of lifts is given as ${lifts.length}.`,
  ].filter(Boolean);
  const failures = spots.filter(({ failed }) => failed);
  return { lifts, required: needs.in_all ?? null, counted: counted.length, failures, faults, doubts };
}
