// A form's lines as fields, laid out like the entry page's.
import { h } from "./dom.js";

// The heading and the choices above already say these.
const NOT_SHOWN = ["retest_of_label", "specification_name"];

function control(line, value) {
  const named = { id: `f-${line.column}`, name: line.column };
  if (line.source !== "typed") return h("output", { ...named, "aria-live": "off" });
  if (line.hidden) return h("input", { ...named, type: "hidden", value });
  if (line.shape === "flag") return h("input.form-check-input", { ...named, type: "checkbox", checked: Boolean(value) });
  if (line.shape === "notes") return h("textarea", { ...named, rows: "2" }, value);
  if (line.shape === "link") return h("select", named, h("option", { value }));
  if (line.choices) {
    const choices = [...(line.default ? [] : [["", "–"]]), ...line.choices];
    if (value && !choices.some(([key]) => key === value)) choices.push([value, value]);
    return h("select", named, choices.map(([key, text]) => h("option", { value: key, selected: key === value }, text)));
  }
  // A decimal keypad has no minus sign and no letters.
  const keys = line.shape === "date" ? { type: "date" } : line.shape === "text" ? {} : { inputmode: line.signed || line.words_in ? "text" : "decimal" };
  return h("input", { ...named, ...keys, value, enterkeyhint: "next", "data-tare-of": line.tare_of });
}

function lineRow(line, value) {
  const aside = `${line.formula ?? ""}${line.hint ?? ""}`;
  return h(`div.line.${line.source}.${line.shape}${line.choices ? ".choice" : ""}`, { hidden: line.hidden, "data-line": line.column, "data-when": line.when?.join(" ") },
    h("label.name", { for: `f-${line.column}` }, h("b", {}, line.letter), h("span", {}, line.label, aside && h("small", {}, aside))),
    h("span.cells", {}, h("span", {}, control(line, value ?? ""))),
    h("span.unit"),
    h("div.messages", { "aria-live": "polite" }));
}

export function sectionBlock(section, entry, ...more) {
  const lines = section.lines.filter((line) => !line.setting && !NOT_SHOWN.includes(line.name));
  const filled = lines.some((line) => !line.sticky && entry[line.column]);
  return h("details.sheet", { open: !section.folded || filled }, h("summary", {}, section.title), h("div.lines", {}, lines.map((line) => lineRow(line, entry[line.column]))), more);
}

export function readEntry(form) {
  const fields = [...form.querySelectorAll(".line :is(input, select, textarea)")];
  return Object.fromEntries(fields.map((field) => [field.name, field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value]));
}
