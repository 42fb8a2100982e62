// The routine sheet on one screen: what is carried over in one line, then the place and the readings. The rest is added when it is needed.
import { dateText } from "./dates.js";
import { h, set } from "./dom.js";
import { isShown, lineRow } from "./lines.js";
import { today } from "./sheets.js";

const PLACE = ["lot", "station", "offset", "location"];
const SAID_FIRST = ["area", "lift", "depth", "elevation", "curve", "specification"];

const typedIn = (section) => section.lines.filter((line) => line.source === "typed" && isShown(line) && !line.hidden);
const isReading = (line) => line.shape === "number" && !line.sticky;

/**
 * The typed lines that are left of an everyday section go by the name of the first, such as "Oven moisture". Those that
 * carry over stand apart, so that they do not bring the blank ones into view on every test.
 */
function rareParts(section) {
  if (section.folded) return [section];
  const groups = [typedIn(section).filter((line) => !line.sticky), typedIn(section).filter((line) => line.sticky)];
  return groups.filter((lines) => lines.length).map((lines) => ({ title: lines[0].label, folded: true, lines }));
}

/** Sorts a form's lines into `carried`, `place` and `readings`. The sections with other lines are `rare` or `calculated`. */
export function partsOf(form) {
  const open = form.sections.filter((section) => !section.folded);
  const lines = open.flatMap(typedIn);
  const carried = lines.filter((line) => line.name === "tested_on" || (line.sticky && line.shape !== "notes"));
  const place = lines.filter(({ name }) => PLACE.includes(name));
  const withReadings = open.filter((section) => typedIn(section).some((line) => isReading(line) && !line.optional));
  const readings = withReadings.flatMap(typedIn).filter((line) => isReading(line) || line.name === "tared" || lines.some(({ tare_of }) => tare_of === line.column));
  const taken = [...carried, ...place, ...readings];
  const rest = form.sections.map((section) => ({ ...section, lines: section.lines.filter((line) => !taken.includes(line) && !line.hidden && isShown(line)) }));
  const rare = rest.filter((section) => typedIn(section).length).flatMap(rareParts);
  const calculated = rest.map((section) => ({ ...section, lines: section.lines.filter((line) => !rare.some((each) => each.lines.includes(line))) }));
  return { carried, place, readings, rare, calculated: calculated.filter((section) => section.lines.length) };
}

export const carriedBlock = (lines, entry) =>
  h("details.sheet.carried-over", {}, h("summary", {}, h("span")), h("div.lines", {}, lines.map((line) => lineRow(line, entry))));

export const gridBlock = (lines, entry) => lines.length > 0 && h("div.sheet.grid", {}, lines.map((line) => lineRow(line, entry)));

/** A depth or a lift that is typed in words, as `level_words` in density/methods/place.py says it. */
function levelInWords(name, text) {
  if (name === "depth") return /^[+\-−–]?\s*[\d.]/.test(text) ? "" : text;
  if (name !== "lift") return "";
  return /lift/i.test(text) ? text : /^\p{L}{3,}$/u.test(text) ? `${text} lift` : "";
}

function inWords(line, field) {
  if (field.closest(".line").hidden || !field.value || field.value === line.default || field.value === today()) return "";
  const before = line.name === "specification" ? "Spec. " : "";
  if (line.shape === "link") return before + field.selectedOptions[0].text.split(" · ").slice(0, 2).join(" ").replace(/ \((supplied|rev\. \d+)\)$/, "");
  if (field.options) return field.selectedOptions[0].text;
  if (line.shape === "flag") return field.checked ? line.label : "";
  const level = levelInWords(line.name, field.value.trim());
  if (level) return level[0].toUpperCase() + level.slice(1);
  if (line.shape === "date") return `Dated ${dateText(field.value)}`;
  return `${line.label.replace(" below grade", "")} ${field.value} ${line.symbol}`.trim();
}

/** `worked` has the lines in their units. An offset is said here too, since its own lines may be off the screen. */
export function showCarried(form, worked, corrections = []) {
  const block = form.querySelector(".carried-over");
  if (!block) return;
  const rank = (line) => (SAID_FIRST.includes(line.column) ? SAID_FIRST.indexOf(line.column) : SAID_FIRST.length);
  const offsets = corrections.filter((each) => each.asked_again_by.length).flatMap(({ columns }) => columns);
  const lines = worked.lines.filter((line) => offsets.includes(line.column) || block.contains(form.elements[line.column] ?? null)).sort((one, other) => rank(one) - rank(other));
  set(block.querySelector("summary span"), "textContent", lines.map((line) => inWords(line, form.elements[line.column])).filter(Boolean).join(" · ") || "Today");
}

/** Whether something that is usually carried over is still to be chosen. */
export const lacksCarried = (carried, worked, entry) =>
  carried.some((line) => (line.name === "specification" && !entry.specification) || worked.findings.some((found) => found.level === "error" && found.line === line.name));
