// From an entry to its provisional results. The server works it again, and its result is the one that counts.
// tests/browser/test_offline_arithmetic.py holds this folder, and ../methods/, to the Python, digit for digit.
import { BLANK, exact, setRounding } from "./exact.js";
import { TypingError, parseNumber, readStation } from "./numbers.js";
import { checkRetest } from "./retests.js";
import { Sheet } from "./sheet.js";
import { checkDryness, checkEffort, effortFits, judge } from "./verdict.js";

const DAY_MS = 24 * 3600_000;
const methods = {};

export async function loadMethods(keys) {
  await Promise.all(keys.map(async (key) => (methods[key] = await import(`../methods/${key}.js`))));
}

/** A link line's choices: those that suit the sheet, and whatever is chosen already. */
export function offered({ kind, entry }, name, options) {
  const suits = (option) => name !== "curve" || (methods[kind].suits?.(entry, option.readings) ?? true);
  const specification = name === "curve" && options.specification.find(({ key }) => key === entry.specification);
  const last = (option) => Number(!effortFits(option, specification));
  const pairs = options[name].filter((option) => option.key === entry[name] || suits(option)).sort((one, other) => last(one) - last(other)).map(({ key, label }) => [key, label]);
  return entry[name] && !pairs.some(([key]) => key === entry[name]) ? [[entry[name], "As chosen before"], ...pairs] : pairs;
}

function inUnits(line, named, unitTable) {
  const chosen = line.unit_by === "units" ? line.shown_in : named[line.unit_by];
  const unit = chosen || line.own_unit;
  return { ...line, unit, symbol: unitTable[unit]?.symbol ?? "", places: chosen && chosen !== line.own_unit ? unitTable[chosen].places : line.places };
}

function carriedValue(sheet, line, carried) {
  if (line.shape !== "number" || line.name in carried || !line.own_unit) return carried[line.name];
  const stem = line.name.slice(0, -line.own_unit.length);
  const unit = Object.keys(sheet.unitTable).find((key) => stem + key in carried);
  return unit && sheet.convert(exact(carried[stem + unit]), unit, line.own_unit);
}

function typedValue(sheet, line, text, today) {
  if (line.shape === "date" && !(text && (!today || text <= today))) throw new TypingError(text ? "This date is in the future." : "The date is needed.");
  if (line.shape === "station" && text) readStation(text, sheet.units);
  if (line.shape !== "number") return text;
  return text ? sheet.convert(exact(parseNumber(text, line.signed)), line.unit, line.own_unit) : BLANK;
}

function checkChoices(sheet, links, chosen, day) {
  for (const line of links) {
    const option = chosen[line.name];
    sheet.findings.push(...(option?.findings ?? []));
    if (option?.until && (day < option.since || day > option.until) && !option.findings.length) {
      sheet.warn("no-valid-calibration", `The calibrations on this tablet hold from ${option.since} to ${option.until}. The server will look for ones of this date.`, line.name);
    }
  }
}

function checkTares(sheet, entry, tares) {
  for (const line of Object.values(sheet.lines).filter(({ tare_of }) => tare_of)) {
    const listed = tares[entry[line.tare_of]?.trim().toLowerCase()]?.[line.unit];
    if (listed && entry[line.column] && Math.abs(entry[line.column].replace(",", ".") / listed - 1) > 0.02) {
      sheet.warn("tare-differs", `The lab lists its tare as ${listed} ${line.symbol}. Check the number and the weight.`, line.name);
    }
  }
}

/** `retested` is the entry of the test that this one retests, and `failedAs` what this one read when submitted as a failure. */
export function workSheet(kit, project, { kind, entry, retested, failedAs }, options, today = "") {
  setRounding(project.rounding);
  const described = project.forms[kind].sections.flatMap((section) => section.lines);
  const links = described.filter((line) => line.shape === "link");
  const chosen = Object.fromEntries(links.map(({ name }) => [name, options[name].find(({ key }) => key === entry[name])]));
  const carried = Object.assign({}, project.readings, ...Object.values(chosen).map((option) => option?.readings));
  const lines = described.map((line) => inUnits(line, { ...entry, ...carried }, kit.units));
  const sheet = new Sheet(lines, kit.units, project.units);
  const [readings, problems] = [{ ...carried, whole_percent: chosen.specification?.whole_percent }, {}];
  for (const line of lines.filter(({ source }) => source !== "worked")) {
    const applies = !line.when || line.when.slice(1).includes(entry[line.when[0]]);
    let value = line.source === "carried" ? carriedValue(sheet, line, carried) : "";
    if (typeof value === "string" && line.source === "carried") sheet.values[line.name] = value;
    try {
      if (line.source === "typed") value = typedValue(sheet, line, applies ? (entry[line.column] ?? "").trim() : "", today);
    } catch (problem) {
      if (!(problem instanceof TypingError)) throw problem;
      problems[line.column] = problem.message;
    }
    readings[line.name] = line.shape === "number" ? exact(value) : value;
  }
  readings.daysSince = (name) => (Date.parse(entry.tested_on) - Date.parse(chosen[name]?.since)) / DAY_MS;
  sheet.need(readings, "station", ...links.filter((line) => !line.optional && line.name !== "specification").map(({ name }) => name));
  checkChoices(sheet, links, chosen, entry.tested_on);
  methods[kind].work(readings, sheet);
  checkEffort(sheet, chosen.curve, chosen.specification);
  if (retested && kit.retests) checkRetest(sheet, entry, retested, options, kit.retests);
  const worked = conclude(sheet, chosen.specification);
  checkTares(sheet, entry, kit.tares);
  if (worked.verdict === "pass") checkDryness(sheet);
  if (failedAs && worked.verdict === "pass") {
    sheet.warn("changed-after-fail", `This was submitted as a failure: ${failedAs} The reviewer will see both. A new reading after rework is a retest.`, "verdict");
  }
  return { lines, problems, ...worked };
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
