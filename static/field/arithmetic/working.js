// From an entry to its provisional results. The server works it again, and its result is the one that counts.
// tests/browser/test_offline_arithmetic.py holds this folder, and ../methods/, to the Python, digit for digit.
import { lotChoices } from "../../js/lot-at.js";
import { dateText } from "../dates.js";
import { checkAgainstOthers, checkSample, checkWhole, checkZeroTares, correctionsTaken } from "./corrections.js";
import { setRounding } from "./exact.js";
import { checkLot, checkRetestLot } from "./lots.js";
import { checkPoint } from "./point.js";
import { inUnits, readLines } from "./reading.js";
import { checkRetest } from "./retests.js";
import { Sheet } from "./sheet.js";
import { checkArea, checkDryness, checkEffort, effortFits, judge } from "./verdict.js";

const DAY_MS = 24 * 3600_000;
const methods = {};

export async function loadMethods(keys) {
  await Promise.all(keys.map(async (key) => (methods[key] = await import(`../methods/${key}.js`))));
}

/** The mold of a one-point on this test's soil, where its method takes one. */
export const onePointMold = ({ kind, entry }) => methods[kind]?.onePointMold?.(entry);

/** What each link line of a form may choose from. A kit from the first release has no areas. */
export const optionsIn = (kit, project, kind) => ({ ...kit.apparatus[kind], ...project.forms[kind].options, area: project.areas ?? [], lot: project.lots ?? [], plan: project.plans ?? [], logged_sample: project.samples ?? [] });

/** A link line's choices: those that suit the sheet, and whatever is chosen already. */
export function offered({ kind, entry }, name, options) {
  if (name === "lot") return lotChoices(options.lot, entry.area, entry.lot);
  const suits = (option) => (name === "curve" ? (methods[kind].suits?.(entry, option.readings) ?? true) : !option.finished);
  const specification = name === "curve" && options.specification.find(({ key }) => key === entry.specification);
  const last = (option) => Number(!effortFits(option, specification));
  const pairs = options[name].filter((option) => option.key === entry[name] || suits(option)).sort((one, other) => last(one) - last(other)).map(({ key, label }) => [key, label]);
  return entry[name] && !pairs.some(([key]) => key === entry[name]) ? [[entry[name], "As chosen before"], ...pairs] : pairs;
}

export function checkChoice(sheet, line, option, day) {
  sheet.findings.push(...(option?.findings ?? []));
  if (option?.until && (day < option.since || day > option.until) && !option.findings.length) {
    sheet.warn("no-valid-calibration", `The calibrations on this tablet hold from ${dateText(option.since)} to ${dateText(option.until)}. The server will look for ones of this date.`, line);
  }
}

/** Where a gauge or a microwave stands in for a direct test: its line, and its correlation on this soil if it has one. */
function correlationOf({ correlations }, entry, curve) {
  if (!correlations || !curve || (correlations.when && entry[correlations.when[0]] !== correlations.when[1])) return {};
  return { line: correlations.line, held: correlations.held[`${entry[correlations.line]} ${curve.soil}`] };
}

function checkCorrelation(sheet, { line, held }, entry, needed) {
  checkChoice(sheet, line, held, entry.tested_on);
  if (!line || held || !needed) return;
  const noun = sheet.lines[line].label.toLowerCase();
  const remedy = entry[line] ? "Enter it under Equipment." : `Choose the ${noun}.`;
  sheet.error("no-correlation", `This project needs a correlation of the ${noun} on this curve's soil, and there is none. ${remedy}`, line);
}

function checkTares(sheet, entry, tares) {
  for (const line of Object.values(sheet.lines).filter(({ tare_of }) => tare_of)) {
    const listed = tares[entry[line.tare_of]?.trim().toLowerCase()]?.[line.unit];
    if (listed && entry[line.column] && Math.abs(entry[line.column].replace(",", ".") / listed - 1) > 0.02) {
      sheet.warn("tare-differs", `The lab lists its tare as ${listed} ${line.symbol}. Check the number and the weight.`, line.name);
    }
  }
}

/** With its microwave left blank, a test would go without that microwave's correlation. */
function checkMicrowave(sheet, { correlations }, entry, curve, options) {
  if (entry.drying !== "microwave" || entry.microwave || !curve) return;
  const isCorrelated = options.microwave?.some(({ key }) => correlations?.held[`${key} ${curve.soil}`]);
  if (isCorrelated) sheet.missing("microwave", "This soil has a microwave correlation. Choose the microwave.");
}

/**
 * `retested` is the entry of the test that this one retests, and `failedAs` what this one read when submitted as a failure.
 * `others` gives the tests whose corrections a Pass is tried with, and `tried` has the readings of such a trial.
 */
export function workSheet(kit, project, { kind, entry, retested, failedAs, others, tried }, options, today = "") {
  setRounding(project.rounding);
  const form = project.forms[kind];
  const described = form.sections.flatMap((section) => section.lines);
  const links = described.filter((line) => line.shape === "link");
  const chosen = Object.fromEntries(links.map(({ name }) => [name, options[name]?.find(({ key }) => key === entry[name])]));
  if (chosen.lot && !entry.area) chosen.area = options.area.find(({ key }) => key === chosen.lot.area);
  const correlation = correlationOf(form, entry, chosen.curve);
  const brought = [...Object.values(chosen), correlation.held].map((option) => ((entry.oversize_pct?.trim() || tried?.oversize_pct) && option?.with_rock) || option?.readings);
  const carried = Object.assign({}, project.readings, form.readings, ...brought);
  const lines = described.map((line) => inUnits(line, { ...entry, ...carried }, kit.units));
  const sheet = new Sheet(lines, kit.units, form.units ?? project.units);
  sheet.findings.push(...(form.findings ?? []));
  const [problems, given] = [{}, { ...carried, whole_percent: chosen.specification?.whole_percent, correlated: Boolean(correlation.held) }];
  const readings = readLines(sheet, lines, entry, given, problems, { siteUnits: project.units, today });
  Object.assign(readings, tried);
  if (entry.tested_on < retested?.tested_on) problems.tested_on ??= `A retest cannot come before its test, which is dated ${dateText(retested.tested_on)}.`;
  readings.daysSince = (name) => (Date.parse(entry.tested_on) - Date.parse(chosen[name]?.since)) / DAY_MS;
  if (!readings.station && !readings.location && !readings.lot) sheet.missing("station", "Station or location is missing.");
  else checkLot(sheet, entry, chosen, options.lot, project.units);
  sheet.need(readings, ...links.filter((line) => !line.optional && line.name !== "specification").map(({ name }) => name));
  for (const { name } of links) checkChoice(sheet, name, chosen[name], entry.tested_on);
  checkCorrelation(sheet, correlation, entry, project.needs_correlation);
  checkMicrowave(sheet, form, entry, chosen.curve, options);
  methods[kind].work(readings, sheet);
  const corrections = form.corrections ?? [];
  checkWhole(readings, sheet, corrections);
  if (!readings.tared) checkZeroTares(readings, sheet);
  checkSample(sheet, chosen.curve, chosen.logged_sample);
  const pending = Object.values(chosen).find((option) => option?.pending)?.pending;
  if (pending) sheet.findings = sheet.findings.filter(({ code, line }) => code !== "incomplete" || sheet.lines[line]?.source !== "carried");
  checkPoint(readings, sheet, chosen.curve, options.curve, kit.check_most_off_kg_m3, onePointMold({ kind, entry }));
  checkEffort(sheet, chosen.curve, chosen.specification);
  if (retested && kit.retests) checkRetest(sheet, entry, retested, options, kit.retests, project.units);
  if (retested) checkRetestLot(sheet, entry, retested, options.lot);
  const worked = conclude(sheet, chosen.specification);
  // What is missing or cannot be read may yet turn a pass into a failure.
  const fault = Object.values(problems)[0] ?? worked.findings.find(({ level }) => level === "error")?.message;
  if (fault && worked.verdict === "pass") {
    Object.assign(worked, { verdict: "", withheld: `No result yet. ${fault}` });
    Object.assign(worked.values, { verdict: undefined, verdict_why: undefined });
  }
  if (!tried && worked.verdict === "pass") {
    const workAgain = (replaced) => workSheet(kit, project, { kind, entry, tried: replaced }, options).values;
    const named = entry.microwave && !correlation.line && form.correlations?.held[`${entry.microwave} ${chosen.curve?.soil}`]?.readings;
    checkAgainstOthers(readings, sheet, corrections, { ...others?.(), named }, workAgain, (values) => judge(chosen.specification, values));
  }
  checkArea(sheet, chosen, worked.verdict);
  checkTares(sheet, entry, kit.tares);
  if (worked.verdict === "pass") checkDryness(sheet);
  if (failedAs && worked.verdict === "pass") {
    sheet.warn("changed-after-fail", `This was recorded as a failure: ${failedAs} The reviewer will see both. A new reading after rework is a retest.`, "verdict");
  }
  return { lines, problems, pending, taken: correctionsTaken(readings, sheet.values, corrections), ...worked };
}

function conclude({ values, findings }, specification) {
  const errors = findings.filter(({ level }) => level === "error");
  const missing = (name) => errors.some(({ code, line }) => code === "incomplete" && line === name);
  const judged = specification && values.compaction_pct && errors.every(({ code }) => code === "incomplete");
  const { verdict = "", why } = judged ? judge(specification, values) : {};
  Object.assign(values, { requirement: specification?.requirement, specification_name: specification?.label, verdict_why: why });
  values.verdict = { pass: "Pass", fail: "Fail" }[verdict];
  const waits = missing("dry_soil_pan_g") && !missing("wet_soil_pan_g") ? "dry-weight" : errors.every(({ line }) => line === "curve") ? "curve" : "readings";
  return { values, findings, verdict, stage: errors.length ? waits : "ready", headline: values.compaction_pct ? `${values.whole_compaction_pct ?? values.compaction_pct} %` : "" };
}
