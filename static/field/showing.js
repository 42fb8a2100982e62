// Puts a sheet's provisional results into its form.
import { showSectionsInUse } from "../js/rare-sections.js";
import { setOptions, showApplicable, showMessages } from "../js/worksheet.js";
import { forTheForeman } from "./arithmetic/verdict.js";
import { offered } from "./arithmetic/working.js";
import { h, set, verdictTag } from "./dom.js";
import { rowField } from "./lines.js";
import { showCarried } from "./routine.js";
import { formOf } from "./sheets.js";
import { showSoilPhotos } from "./soil-photos.js";

const LEVELS = ["error", "warning", "note"];
export const errorsIn = (worked) => [...Object.values(worked.problems), ...worked.findings.filter(({ level }) => level === "error").map(({ message }) => message)];
export const warningsIn = (worked) => worked.findings.filter(({ level }) => level === "warning").length;

export function labelled(line, found) {
  return found.message.toLowerCase().includes(line.label.toLowerCase()) || line.source !== "typed" ? found : { ...found, message: `${line.label}: ${found.message}` };
}

/** Returns the messages that have no place beside their lines. */
export function showLines(form, sheet, worked, options) {
  const [{ rows }, loose] = [formOf(sheet), []];
  showApplicable(form);
  const rowsByLine = new Map([...form.querySelectorAll("[data-line]")].map((row) => [row.dataset.line, row]));
  for (const line of worked.lines) {
    const row = rowsByLine.get(line.column);
    const named = worked.findings.filter((each) => [line.name, line.column].includes(each.line));
    const found = named.filter((each) => each.code !== "incomplete");
    if (!row || line.hidden) continue;
    row.toggleAttribute("data-flagged", named.length > 0);
    const cells = line.per_row ? worked.rows.map((values, index) => [rowField(rows, index + 1, line), values]) : [[line.column, worked.values]];
    for (const [name, values] of cells) {
      const field = form.elements[name];
      if (field.matches("output")) set(field, "value", line.choices?.find(([key]) => key === values[line.name])?.[1] ?? values[line.name] ?? "");
      else set(field, "ariaInvalid", String(name in worked.problems));
      if (line.shape === "number" && field.matches("input")) set(field, "placeholder", values[line.name] ?? "");
      if (line.shape === "link") setOptions(field, offered(sheet, line.name, options));
      if (line.name === "curve") showSoilPhotos(field, options.curve);
      if (line.tare_of) field.dataset.unit = line.unit;
      if (name in worked.problems) found.unshift({ level: "error", message: worked.problems[name] });
    }
    set(row.querySelector(".unit"), "textContent", line.choices ? "" : line.symbol);
    const isRoutine = form.matches(".routine") && (line.source !== "typed" || row.closest(".grid, .carried-over"));
    // An added section may be below the plan, so the bar gives its warnings too.
    const inBar = found.filter(({ level }) => isRoutine || (level === "warning" && form.matches(".routine")));
    loose.push(...inBar.map((each) => labelled(line, each)));
    if (!isRoutine) showMessages(row.querySelector(".messages"), found);
    const field = form.elements[cells[0][0]];
    const isEmpty = field.matches("output") ? !field.value : line.shape === "link" && field.length < 2;
    if (!line.when && line.name !== "tared" && (line.optional || (rows && !line.per_row && line.source !== "typed"))) set(row, "hidden", isEmpty && !found.length);
    if (line.column in worked.problems) row.closest("details")?.setAttribute("open", "");
  }
  for (const section of form.querySelectorAll("section.sheet:has(.lines)")) set(section, "hidden", !section.querySelector(".line:not([hidden])"));
  showSectionsInUse(form);
  showCarried(form, worked, formOf(sheet).corrections);
  return loose.sort((one, other) => LEVELS.indexOf(one.level) - LEVELS.indexOf(other.level));
}

/** For a sheet or a table that already fails when it is opened, which may be after the rework. */
export const failureNote = (results) => results.some((each) => each?.verdict === "fail")
  && h("p.message.warning", {}, "Submit a failed test as it is. After rework, tap Retest: do not type over its readings.");

function caveat(worked) {
  const warnings = warningsIn(worked);
  if (errorsIn(worked).length) return "not finished";
  return warnings ? `provisional, with ${warnings} warning${warnings > 1 ? "s" : ""}` : "provisional";
}

function figures({ lines, values, detail }) {
  const dry = values.dry_density_kg_m3;
  return detail ?? (dry ? `${dry} ${lines.find(({ name }) => name === "dry_density_kg_m3").symbol} dry, at ${values.moisture_pct} %` : "");
}

/** The result in large type, what it rests on, and what to do about a failure. */
export function resultParts(worked) {
  const small = [figures(worked), worked.headline && caveat(worked)].filter(Boolean).join(" · ");
  return [
    h("strong", { id: "headline" }, worked.headline && `${worked.headline} `, verdictTag(worked.verdict, warningsIn(worked))),
    h("small", {}, small),
    worked.verdict === "fail" && h("p.foreman", {}, forTheForeman(worked.values)),
    worked.pending && h("p", {}, worked.pending),
    worked.withheld && h("p", {}, worked.withheld),
  ].filter(Boolean);
}
