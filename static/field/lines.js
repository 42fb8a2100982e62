// A form's lines as fields, laid out like the entry page's.
import { h } from "./dom.js";
import { icon } from "./icons.js";

// The heading and the choices already say these.
const NOT_SHOWN = ["field_number", "retest_of_label", "specification_name", "item_name", "field_test"];

export const isShown = (line) => !line.setting && !NOT_SHOWN.includes(line.name);
export const rowField = (rows, number, line) => `${rows.name}-${number}-${line.column}`;

export function control(line, value = "", name = line.column, label = null) {
  const named = { id: `f-${name}`, name, "aria-label": label };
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
  // A decimal keypad has no letters, and no minus sign until `addSignKeys` gives it one.
  const keys = { date: { type: "date" }, moment: { type: "datetime-local" }, text: {} }[line.shape] ?? { inputmode: line.signed || line.words_in ? "text" : "decimal" };
  return h("input", { ...named, ...keys, value, enterkeyhint: "next", "data-tare": line.is_tare, "data-tare-of": line.tare_of, "data-signed": line.signed });
}

function rowCells(rows, entry, cell) {
  const begun = Object.keys(entry).filter((name) => entry[name] && name.startsWith(`${rows.name}-`)).map((name) => Number(name.split("-")[1]));
  const shown = Math.max(rows.offered, ...begun);
  return Array.from({ length: rows.most }, (_, index) => h("span", { "data-row": String(index + 1), hidden: index >= shown }, cell(index + 1)));
}

export function lineRow(line, entry, rows = null) {
  const aside = `${line.formula ?? ""}${line.hint ?? ""}`;
  const inRow = (number) => control(line, entry[rowField(rows, number, line)], rowField(rows, number, line), `${rows.noun} ${number}, ${line.label}`);
  return h(`div.line.${line.source}.${line.shape}${line.choices ? ".choice" : ""}`, { hidden: line.hidden, "data-line": line.column, "data-when": line.when?.join(" ") },
    h(line.per_row ? "span.name" : "label.name", { for: !line.per_row && `f-${line.column}` }, h("b", {}, line.letter), h("span", {}, line.label, aside && h("small", {}, aside))),
    h("span.cells", {}, line.per_row ? rowCells(rows, entry, inRow) : h("span", {}, control(line, entry[line.column]))),
    h("span.unit"),
    h("div.messages", { "aria-live": "polite" }));
}

export function sectionBlock({ title, folded, lines }, entry, rows, ...more) {
  const shown = lines.filter(isShown);
  const hasRows = shown.some((line) => line.per_row);
  const heads = hasRows && h("div.line.heads", {}, h("span.name"), h("span.cells", {}, rowCells(rows, entry, (number) => `${rows.noun} ${number}`)), h("span.unit"));
  return h("section.sheet", { "data-unused": folded },
    h("h2", {}, title),
    h(hasRows ? "div.lines.with-columns" : "div.lines", {}, heads, shown.map((line) => lineRow(line, entry, rows))),
    hasRows && h("button.btn.btn-link", { type: "button", "data-add-row": true }, `Add a ${rows.noun}`),
    more);
}

/** `showSectionsInUse` fills it with the sections that are not in use. */
export const addMenu = () =>
  h("details.add", { toggle: ({ target }) => target.open && target.scrollIntoView({ block: "nearest" }) }, h("summary.btn.btn-outline-primary", {}, icon("plus"), "Add…"), h("div"));

export function readEntry(within) {
  const fields = [...within.querySelectorAll(".line :is(input, select, textarea)")];
  return Object.fromEntries(fields.map((field) => [field.name, field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value]));
}

/** The fields of `now` that differ from `before`. */
export const changedIn = (now, before) => Object.fromEntries(Object.entries(now).filter(([name, text]) => text !== (before[name] ?? "")));
