// Sheets other than field tests. The tablet works only what a technician acts on at once: a standard count, and each
// run's moisture and density. The rest is checked for what is missing, and the server works it.
import { dateText } from "../dates.js";
import { checkWhole as checkCorrections, checkZeroTares } from "./corrections.js";
import { BLANK, exact, setRounding } from "./exact.js";
import { parseNumber } from "./numbers.js";
import { inUnits, readLines } from "./reading.js";
import { Sheet } from "./sheet.js";
import { driedMoisture, dryBasis } from "./steps.js";
import { checkChoice } from "./working.js";

const COUNTS_AVERAGED = 4;
const RUN_READINGS = ["soil_mold_g", "wet_soil_pan_g", "dry_soil_pan_g"];
const isNeeded = (line) => line.source === "typed" && line.shape === "number" && !line.optional && !line.setting;

/** As density/methods/gauge_checks.py. */
function workCount(r, sheet) {
  if (r.moisture_count.above(r.density_count)) sheet.warn("implausible-count", "The moisture count is more than the density count. Are the two swapped?", "moisture_count");
  for (const what of ["density", "moisture"]) {
    const [count, earlier] = [sheet.positive(`${what}_count`, r[`${what}_count`]), (r[`earlier_${what}_counts`] ?? []).slice(-COUNTS_AVERAGED)];
    const usual = sheet.put(`${what}_mean`, earlier.reduce((sum, each) => sum.plus(each), exact(0)).over(earlier.length));
    const shift = sheet.put(`${what}_shift_pct`, count.minus(usual).times(100).over(usual));
    const allowed = sheet.put(`${what}_allowed_pct`, r[`${what}_count_tolerance_pct`]);
    if (shift.abs().above(allowed) && !r.new_baseline_reason) {
      sheet.warn("out-of-tolerance", `${sheet.says(`${what}_shift_pct`, shift)}, outside ± ${allowed.text(2)} %. Submit this, and count again.`, `${what}_shift_pct`);
    }
  }
  if (r.new_baseline_reason) sheet.warn("new-baseline", "This count starts a new baseline. A supervisor must approve that.", "new_baseline_reason");
  const shifts = ["density", "moisture"].filter((what) => sheet.values[`${what}_shift_pct`]).map((what) => `${what} ${sheet.values[`${what}_shift_pct`]} %`);
  return { detail: shifts.length ? `Shift: ${shifts.join(", ")}` : "", isJudged: shifts.length === 2 && !r.new_baseline_reason };
}

/** As proctor/methods/peak.py. Points of one printed moisture are averaged. */
function whyNoPeak(points, sheet) {
  const moistures = [...new Set(points.map(({ moisture }) => moisture))].sort((one, other) => one - other);
  const densities = moistures.map((moisture) => {
    const here = points.filter((point) => point.moisture === moisture);
    return sheet.printed("dry_density_kg_m3", here.reduce((sum, { dry }) => sum.plus(dry), exact(0)).over(here.length));
  });
  if (densities.length < 3) return `A curve needs three points of different moisture; this has ${densities.length}.`;
  const [first, last] = [densities[0], densities.at(-1)];
  if (densities.slice(1).every((other) => first.above(other))) return "The driest point is the densest, so the peak is not bracketed. It needs a drier point.";
  if (densities.slice(0, -1).every((other) => last.above(other))) return "The wettest point is the densest, so the peak is not bracketed. It needs a wetter point.";
  return first.equals(last) && densities.slice(1, -1).every((other) => first.above(other)) ? "The points make a valley. Check their readings." : "";
}

/** As proctor/methods/runs.py. */
function workRuns(r, sheet, rows, { kind, form, moldMm }) {
  if (r.mold) sheet.need(r, "mold_volume_cm3", "mold_g");
  const size = r.mold_diameter_mm.known && (r.mold_diameter_mm.above(127) ? "152" : "102");
  if (size && moldMm && size !== moldMm) sheet.error("wrong-mold", `This mold is ${size} mm, and this test needs the ${moldMm} mm one.`, "mold");
  const points = rows.filter(({ readings }) => RUN_READINGS.some((name) => readings[name].known)).flatMap(({ number, readings: run, sheet: column }) => {
    column.need(run, "soil_mold_g");
    const wet = column.putNet("wet_soil_g", run.soil_mold_g.minus(r.mold_g), "soil_mold_g").times(1000).over(r.mold_volume_cm3);
    const dry = dryBasis(wet, driedMoisture(run, column, kind.startsWith("ATT-") ? 250 : BLANK));
    column.put("wet_density_kg_m3", wet);
    column.put("dry_density_kg_m3", dry);
    if (run.left_out) column.findings = [];
    return dry.known && !run.left_out ? [{ number, dry, moisture: column.values.moisture_pct, density: column.values.dry_density_kg_m3 }] : [];
  });
  const why = whyNoPeak(points, sheet);
  if (form.one_point ? !points.length : why) sheet.error(form.one_point ? "incomplete" : "no-peak", form.one_point ? "A one-point needs one finished run." : why, "soil_mold_g");
  const byHand = Object.keys(r.lastDigit).some((name) => name.startsWith("peak_"));
  if (byHand) sheet.need(r, "peak_reason");
  const top = form.one_point && why && !byHand && points.reduce((one, other) => (one && !other.dry.above(one.dry) ? one : other), null);
  return {
    points,
    highest: top && { max_dry_density_kg_m3: top.density, optimum_moisture_pct: top.moisture },
    headline: top ? `${top.density} kg/m³ at ${top.moisture} %` : points.length ? `${points.length} ${points.length > 1 ? "points" : "point"}` : "",
    detail: top ? "The highest run" : "",
    awaitsPeak: !top && points.length > 0 && (!why || byHand),
  };
}

function checkWhole(r, sheet, rows, lines) {
  sheet.need(r, ...lines.filter((line) => isNeeded(line) && !line.per_row).map(({ name }) => name));
  const needed = lines.filter((line) => isNeeded(line) && line.per_row).map(({ name }) => name);
  const begun = rows.filter(({ readings }) => needed.some((name) => readings[name].known));
  for (const row of begun.length ? begun : rows.slice(0, 1)) row.sheet.need(row.readings, ...needed);
}

/** `given` is what its item or its field test brings. */
export function workBench(kit, project, form, { kind, entry }, given, today = "") {
  setRounding(project?.rounding);
  const described = form.sections.flatMap((section) => section.lines);
  const links = described.filter((line) => line.shape === "link");
  const chosen = Object.fromEntries(links.map(({ name }) => [name, form.options[name]?.find(({ key }) => key === entry[name])]));
  const carried = Object.assign({}, form.readings, given, ...Object.values(chosen).map((option) => option?.readings));
  const lines = described.map((line) => inUnits(line, { ...entry, ...carried }, kit.units));
  const [sheet, problems] = [new Sheet(lines, kit.units, form.units), {}];
  const readings = readLines(sheet, lines.filter((line) => !line.per_row), entry, carried, problems, { today });
  if (entry.tested_on < given.earliest) problems.tested_on ??= `Its field test was dug later, on ${dateText(given.earliest)}.`;
  if (entry.due_on && entry.due_on < entry.tested_on) problems.due_on ??= "The due date is before the calibration's own.";
  const rows = Array.from({ length: form.rows?.most ?? 0 }, (_, index) => {
    const column = new Sheet(lines, kit.units, form.units);
    const prefix = `${form.rows.name}-${index + 1}-`;
    return { number: index + 1, sheet: column, readings: readLines(column, lines.filter((line) => line.per_row), entry, {}, problems, { prefix }) };
  });
  sheet.need(readings, ...links.filter((line) => !line.optional).map(({ name }) => name));
  for (const { name } of links) checkChoice(sheet, name, chosen[name], entry.tested_on);
  const moldMm = String(given.needed_mold_mm ?? form.molds_mm?.[entry.procedure ?? ""] ?? "");
  sheet.findings.push(...(form.findings ?? []));
  sheet.need(readings, ...(form.needs ?? []));
  if (form.family !== "curve") checkWhole(readings, sheet, rows, lines);
  const own = form.family === "curve" ? workRuns(readings, sheet, rows, { kind, form, moldMm }) : form.daily ? workCount(readings, sheet) : {};
  checkCorrections(readings, sheet, form.corrections ?? []);
  for (const each of readings.tared ? [] : [{ readings, sheet }, ...rows]) if (!each.readings.left_out) checkZeroTares(each.readings, each.sheet);
  const noun = form.rows?.noun.replace(/^./, (letter) => letter.toUpperCase());
  const findings = [...sheet.findings, ...rows.flatMap(({ number, sheet: column }) => column.findings.map((found) => ({ ...found, row: number, message: `${noun} ${number}: ${found.message}` })))];
  const errors = findings.filter(({ level }) => level === "error");
  const failed = findings.some(({ code, line }) => code === "out-of-tolerance" && !(line in chosen));
  const typed = lines.filter((line) => line.name in readings.lastDigit);
  return {
    lines, problems, findings, failed, moldMm, values: sheet.values, rows: rows.map((row) => row.sheet.values),
    figures: Object.fromEntries(typed.map((line) => [line.name, parseNumber(entry[line.column], line.signed)])),
    stage: errors.length ? (errors.some(({ code, line }) => code === "incomplete" && line === "dry_soil_pan_g") ? "dry-weight" : "readings") : "ready",
    headline: own.isJudged ? (failed ? "Out of tolerance" : "Within tolerance") : "", verdict: "", ...own,
  };
}
