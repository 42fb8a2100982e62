// The rules for corrections, as in labsite/worksheet/corrections.py, density/methods/trying.py and
// density/models/corrected.py. Which lines form a correction comes with the form.
import { exact } from "./exact.js";

const SHIFT = "shift_pct";
const linesOf = ({ figures, details, answer }) => [...figures, ...details, answer].filter(Boolean);
const isGiven = (reading) => Boolean(reading?.known ?? reading);
const applies = (correction, r) => correction.figures.some((name) => isGiven(r[name]));

/** A blank figure means that the correction does not apply, which any other line of it contradicts. */
export function checkWhole(r, sheet, corrections) {
  const labels = (names, word) => names.map((name) => `“${sheet.lines[name].label}”`).join(word);
  for (const correction of corrections.filter((each) => !applies(each, r))) {
    const given = linesOf(correction).filter((name) => isGiven(r[name]));
    if (!given.length) continue;
    const remedy = `Type ${labels(correction.figures, " or ")}, or clear ${labels(given, " and ")}.`;
    sheet.missing(correction.figures[0], `Part of the ${correction.name} is missing. ${remedy}`);
  }
}

/** `r` are the readings of the sheet, or of one run. */
export function checkZeroTares(r, sheet) {
  for (const line of Object.values(sheet.lines).filter((each) => each.is_tare && r[each.name]?.equals(0))) {
    const remedy = "Type its empty weight, or select “The balance was tared”.";
    sheet.warn("zero-tare", `${line.title} is zero. ${remedy}`, line.name);
  }
}

/** By the name of each correction that a sheet has a figure for: its readings, as the server would send them. */
export function correctionsTaken(r, values, corrections) {
  const asText = (reading) => (reading.known ? `${reading.top}/${reading.bottom}` : reading);
  const taken = {};
  for (const correction of corrections.filter((each) => applies(each, r))) {
    const given = linesOf(correction).filter((name) => isGiven(r[name]));
    taken[correction.name] = Object.fromEntries(given.map((name) => [name, asText(r[name])]));
    const replaced = correction.replaces.map((name) => exact(values[name] ?? r[name])).find(({ known }) => known);
    if (replaced) taken[correction.name][SHIFT] = exact(values.moisture_pct).minus(replaced).text(1);
  }
  return taken;
}

function inOwnUnit(sheet, line, given) {
  if (line.shape !== "number") return given[line.name] ?? "";
  if (!line.own_unit) return exact(given[line.name]);
  const stem = line.name.slice(0, -line.own_unit.length);
  const unit = Object.keys(sheet.unitTable).find((key) => stem + key in given);
  return sheet.convert(exact(given[stem + unit]), unit, line.own_unit);
}

/** The printed lines with another test's corrections. What was measured here stands, and takes only their answer. */
function workedWith(r, sheet, corrections, theirs, workAgain) {
  const [tried, shifts] = [{}, []];
  for (const correction of corrections.filter(({ name }) => name in theirs)) {
    const [given, { answer, when }] = [theirs[correction.name], correction];
    if (correction.measured && applies(correction, r)) {
      if (given[answer]) tried[answer] = given[answer];
    } else if (correction.replaces.length) {
      shifts.push([correction.figures[0], given[SHIFT]]);
    } else {
      for (const name of linesOf(correction)) tried[name] = inOwnUnit(sheet, sheet.lines[name], given);
      if (when) tried[when[0]] = when[1];
    }
  }
  const values = workAgain(tried);
  for (const [name, shift] of shifts) tried[name] = exact(values.moisture_pct).plus(shift);
  return shifts.length ? workAgain(tried) : values;
}

/**
 * For a Pass. `before` and each of `failures` has another test's `label` and the corrections that it has `taken`.
 * `named` has the figures of the correlation of a microwave that the sheet names, though it was not dried by one.
 * `workAgain` gives the printed lines with some readings replaced, and `judge` gives their result.
 */
export function checkAgainstOthers(r, sheet, corrections, { before, failures = [], named }, workAgain, judge) {
  const among = (taken, chosen) =>
    Object.fromEntries(chosen.filter(({ name }) => name in taken).map(({ name }) => [name, taken[name]]));

  function failsWith(theirs) {
    const values = Object.keys(theirs).length ? workedWith(r, sheet, corrections, theirs, workAgain) : {};
    const { verdict, why } = values.compaction_pct ? judge(values) : {};
    return verdict === "fail" ? `${values.compaction_pct} % at ${values.moisture_pct} % moisture, ${why}` : "";
  }

  function warn(code, message, theirs) {
    const [figure] = corrections.find(({ name }) => name in theirs).figures;
    const line = sheet.lines[figure].source === "typed" ? figure : "drying";
    if (!sheet.findings.some((found) => found.code === code && found.line === line)) sheet.warn(code, message, line);
  }

  const lasting = corrections.filter((each) => each.asked_again_by.length);
  const offsets = among(before?.taken ?? {}, lasting);
  const dropped = failsWith(offsets);
  if (dropped) {
    const fact = `This passes, but with the offsets of ${before.label} it would fail: ${dropped}.`;
    warn("correction-dropped", `${fact} Type them here, unless they no longer apply.`, offsets);
  }
  const unused = correctionsTaken(named || {}, {}, corrections);
  const undried = failsWith(unused);
  if (undried) {
    const fact = `This passes, but with the correlation of the microwave that it names it would fail: ${undried}.`;
    warn("correction-dropped", `${fact} Say that it was dried by microwave, or clear the microwave.`, unused);
  }
  for (const { label, taken } of failures) {
    for (const theirs of [...corrections.map((each) => among(taken, [each])), among(taken, corrections)]) {
      const failure = failsWith(theirs);
      if (!failure) continue;
      const what = Object.keys(theirs).join(" and ");
      const fact = `This retest passes, but with the ${what} of ${label} it would fail: ${failure}.`;
      warn("retest-differs", `${fact} Correct it as that test was, unless that no longer applies.`, theirs);
      return;
    }
  }
}

/** A one-point is of the test's own soil, and so names no sample. A curve of no sample has null for it. */
export function checkSample(sheet, curve, sample) {
  if (!sample || curve?.sample === undefined || curve.readings.own_one_point || curve.sample === sample.uid) return;
  const fact = `This test names ${sample.label.split(" · ")[0]}, but its curve was not made from that sample.`;
  const remedy = "Clear the curve to take that sample's, or clear the sample if this curve is the soil's.";
  sheet.warn("curve-not-of-sample", `${fact} ${remedy}`, "curve");
}
