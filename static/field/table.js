// Many short tests as rows of one table. Each row is a sheet of its own from its first keystroke.
import { addSignKeys, followPresets, moveOnWithEnter, setOptions, showMessages } from "../js/worksheet.js";
import { forTheForeman } from "./arithmetic/verdict.js";
import { offered } from "./arithmetic/working.js";
import { optionsOf, work } from "./basis.js";
import { button, h, verdictTag } from "./dom.js";
import { queued } from "./editor.js";
import { changedIn, control, readEntry, sectionBlock } from "./lines.js";
import { carriedBlock, lacksCarried, partsOf } from "./routine.js";
import { blank, formOf, isOpen, linesOf, projectOf } from "./sheets.js";
import { errorsIn, labelled, showLines } from "./showing.js";
import { presetOf, startSheet } from "./starting.js";
import * as store from "./store.js";
import { change } from "./typing.js";

export function tableScreen(project, kind, id, finish) {
  const begun = store.sheets().filter((sheet) => sheet.table === id && isOpen(sheet) && !sheet.submit);
  const common = startSheet(project, kind);
  Object.assign(common.entry, begun.at(-1)?.shared);
  const layout = formOf(common);
  const { carried } = partsOf(layout);
  const more = linesOf(layout).filter((line) => line.source === "typed" && !carried.includes(line) && (layout.table_shares.includes(line.column) || (line.sticky && line.shape !== "notes")));
  const shared = h("div", {}, carriedBlock(carried, common.entry), sectionBlock({ title: "Offsets and other equipment", folded: true, lines: more }, common.entry));
  const [list, say, rows] = [h("section.sheet"), h("div.messages", { "aria-live": "polite" }), []];
  const form = h("form.routine", { id: "sheet", autocomplete: "off", novalidate: true, submit: (event) => event.preventDefault() }, shared, list);
  const isShared = (column) => [...carried, ...more].some((line) => line.column === column);
  const entryOf = (row) => ({ ...readEntry(shared), ...Object.fromEntries(row.cells.filter(([column, field]) => field.value || !isShared(column)).map(([column, field]) => [column, field.value])) });

  function keep(row) {
    row.sheet ??= { ...blank(project, kind, common.entry), table: id };
    row.sheet = change(row.sheet, changedIn(entryOf(row), row.sheet.entry), { shared: readEntry(shared), submit: false });
  }

  function showRow(row) {
    const sheet = row.sheet ?? common;
    const options = optionsOf(sheet);
    const worked = row.sheet && work(sheet, options);
    for (const [column, field] of row.cells) {
      if (field.options) setOptions(field, offered({ kind, entry: { ...sheet.entry, [column]: field.value } }, column, options), "As above");
      else field.placeholder = isShared(column) ? common.entry[column] : "";
      field.setAttribute("aria-invalid", Boolean(worked?.problems[column]));
    }
    if (!worked) return;
    const lineOf = (name) => worked.lines.find((line) => [line.name, line.column].includes(name)) ?? { label: "" };
    const problems = Object.entries(worked.problems).map(([line, message]) => ({ level: "error", line, message }));
    const found = [...problems, ...worked.findings.filter(({ code }) => code !== "incomplete")].map((each) => labelled(lineOf(each.line), each));
    row.result.replaceChildren(h("span.hint", {}, sheet.entry.field_number), ` ${worked.headline || worked.pending || ""} `, verdictTag(worked.verdict) || "");
    showMessages(row.messages, [...(worked.verdict === "fail" ? [{ level: "error", message: forTheForeman(worked.values) }] : []), ...found]);
  }

  function addRow(sheet = null) {
    const [number, lines] = [String(rows.length + 1), work(common).lines];
    const own = (column) => (sheet && !(isShared(column) && sheet.entry[column] === common.entry[column]) ? sheet.entry[column] : "");
    const columns = layout.table_columns.map((column) => lines.find((line) => line.column === column));
    const row = { sheet, result: h("output"), messages: h("div.messages"), cells: columns.map((line) => [line.column, control(line, own(line.column), `row-${number}-${line.column}`)]) };
    columns.forEach((line, index) => row.cells[index][1].toggleAttribute("data-rare", Boolean(line.sticky || (line.optional && line.shape === "number"))));
    const labels = columns.map((line, index) => h(`label.${line.column}`, {}, h("small", {}, [line.label, line.symbol].filter(Boolean).join(", ")), row.cells[index][1]));
    const element = h("div.line.test-row", { "data-row": number }, h("b", {}, number), h("span.fields", {}, labels), row.result, row.messages);
    element.addEventListener("input", () => {
      keep(row);
      showRow(row);
      if (row === rows.at(-1)) addRow();
    });
    rows.push(row);
    list.append(element);
    addSignKeys(element);
    showRow(row);
  }

  function showShared() {
    const options = optionsOf(common);
    const worked = work(common, options);
    showLines(form, common, worked, options);
    return worked;
  }

  function submitAll() {
    const typed = rows.filter((row) => row.sheet).map((row) => [row, work(row.sheet)]);
    const [unready, why] = typed.find(([, worked]) => errorsIn(worked).length) ?? [];
    if (unready || !typed.length) {
      const message = unready ? `Row ${rows.indexOf(unready) + 1} is not ready, so none is submitted. ${errorsIn(why)[0]}` : "Fill in at least one row.";
      return showMessages(say, [{ level: "error", message }]);
    }
    for (const [row, worked] of typed) change(row.sheet, {}, queued(row.sheet, worked));
    finish();
  }

  followPresets(form, "area", (area) => presetOf(common, area), { ...common.given });
  shared.addEventListener("input", () => {
    common.entry = { ...common.entry, ...readEntry(shared) };
    showShared();
    for (const row of rows) row.sheet && keep(row);
    rows.forEach(showRow);
  });
  form.addEventListener("input", () => showMessages(say, []));
  form.append(h("div.bar", {}, say, h("div.result"), button("Done for now", finish), button("Submit all", submitAll, "btn-primary")));
  moveOnWithEnter(form);
  addSignKeys(shared);
  shared.querySelector(".carried-over").open = lacksCarried(carried, showShared(), common.entry);
  [...begun, null].forEach((sheet) => addRow(sheet));
  return [h("h1.sheet-title", {}, h("span", {}, layout.name), h("small", {}, `A table · ${projectOf(common).number}`)), form];
}
