// Many short tests as rows of one table. Each row is a sheet of its own from its first keystroke.
import { keepClearOfBar } from "../js/clear-of-bar.js";
import { PIN_COLUMNS, followLots, offerLots } from "../js/lots.js";
import { pinRow } from "../js/row-pins.js";
import { askBeforeChangingRows, takenFromTop } from "../js/table-top.js";
import { addSignKeys, askAgain, followPresets, leaveOffsetsWithRows, moveOnWithEnter, setOptions, showMessages } from "../js/worksheet.js";
import { forTheForeman } from "./arithmetic/verdict.js";
import { offered } from "./arithmetic/working.js";
import { optionsOf, sameChoices, work } from "./basis.js";
import { button, h, verdictTag } from "./dom.js";
import { queued } from "./editor.js";
import { addMenu, changedIn, control, readEntry, sectionBlock } from "./lines.js";
import { countLine, freshness, showCount } from "./lot-count.js";
import { earlierPins, spotsOf } from "./lot-tests.js";
import { ownCorrections, ownOthers } from "./own-sheet.js";
import { planSource } from "./plans.js";
import { carriedBlock, lacksCarried, partsOf } from "./routine.js";
import { blank, forget, formOf, linesOf, openRows, projectOf } from "./sheets.js";
import { errorsIn, failureNote, labelled, showLines, warningsIn } from "./showing.js";
import { notCarriedNotes, presetOf, startSheet } from "./starting.js";
import * as store from "./store.js";
import { tallyOf } from "./tally.js";
import { change } from "./typing.js";

export function tableScreen(project, kind, id, finish) {
  const begun = openRows().filter((sheet) => sheet.table === id);
  const common = startSheet(project, kind);
  Object.assign(common.entry, begun.at(-1)?.shared);
  const layout = formOf(common);
  const { carried } = partsOf(layout);
  const more = linesOf(layout).filter((line) => line.source === "typed" && !carried.includes(line) && (layout.table_shares.includes(line.column) || (line.sticky && line.shape !== "notes")));
  const sections = layout.sections.map(({ title, lines }) => ({ title, folded: true, lines: lines.filter((line) => more.includes(line)) })).filter(({ lines }) => lines.length);
  const shared = h("div", {}, carriedBlock(carried, common.entry), sections.map((each) => sectionBlock(each, common.entry)), h("div.extras", {}, addMenu()));
  const [list, say, tally, rows] = [h("section.sheet"), h("div.messages", { "aria-live": "polite" }), h("div.result.tally"), []];
  const form = h("form.routine.in-rows", { id: "sheet", autocomplete: "off", novalidate: true, submit: (event) => event.preventDefault() }, shared, list);
  const isShared = (column) => [...carried, ...more].some((line) => line.column === column);
  const offsets = (layout.corrections ?? []).filter((each) => each.asked_again_by.length);
  const ofARow = offsets.filter((each) => each.asked_again_by.some((name) => layout.table_columns.includes(name)));
  const rare = ofARow.flatMap(({ columns }) => columns);
  const accountedFor = ["field_number", ...layout.table_columns, ...(layout.corrections ?? []).flatMap(({ columns }) => columns)];
  const { lots = [], plans = [] } = projectOf(common);
  const asOf = h("p.hint", { hidden: true });
  const cellOf = (row, name) => row.cells.find(([column]) => column === name)?.[1];
  const isOnAnother = (row, { asked_again_by }, top) => asked_again_by.some((name) => top[name] && ![undefined, "", top[name]].includes(cellOf(row, name)?.value));
  /** A row takes a correction whole: from the top, or from its own fields if it has any or is on another curve. */
  const asked = (row, top) => ofARow.filter((each) => isOnAnother(row, each, top) || each.columns.some((name) => cellOf(row, name).value)).flatMap(({ columns }) => columns);

  function entryOf(row) {
    const top = readEntry(shared);
    const own = row.cells.filter(([column, field]) => field.value || !isShared(column) || asked(row, top).includes(column));
    return { ...top, ...Object.fromEntries(own.map(([column, field]) => [column, field.value])) };
  }

  /** What has changed in the table since the row was last written, without what its own sheet says otherwise. */
  function newsFor(row, now, fromTop) {
    const [fields, { entry }, options] = [changedIn(now, row.written), row.sheet, optionsOf(row.sheet)];
    const isOwn = (column) => !sameChoices([column], entry, row.written, options);
    for (const column of Object.keys(fields)) if (fromTop && isOwn(column)) delete fields[column];
    for (const { columns, answer, asked_again_by } of offsets) {
      if (fromTop && [...columns, ...asked_again_by].some(isOwn)) for (const column of columns) delete fields[column];
      if (columns.some(isOwn) && asked_again_by.some((name) => name in fields && entry[name])) fields[answer] = "";
    }
    return fields;
  }

  function keep(row, fromTop = false) {
    for (const { answer, asked_again_by } of row.sheet ? ofARow : []) {
      const chosen = entryOf(row);
      if (asked_again_by.some((name) => row.written[name] && chosen[name] !== row.written[name])) cellOf(row, answer).value = "";
    }
    const now = entryOf(row);
    const fields = row.sheet ? newsFor(row, now, fromTop) : changedIn(now, common.entry);
    const ownCells = row.cells.filter(([column, field]) => field.value && isShared(column) && !rare.includes(column)).map(([column]) => column);
    row.sheet = change(row.sheet ?? { ...blank(project, kind, common.entry), table: id }, fields, { shared: readEntry(shared), ownCells, submit: false });
    row.written = now;
  }

  /** It was typed in and wiped again, and its sheet holds nothing else, not even an earlier failure. */
  const isWiped = ({ cells, sheet }) => sheet && !sheet.failed && cells.every(([, field]) => !field.value) && !store.photosOf(sheet).length
    && Object.entries(sheet.entry).every(([column, text]) => column === "field_number" || text === (common.entry[column] ?? ""));

  function leave() {
    const unsent = rows.filter(isWiped).map(({ sheet }) => store.held.sheets.get(sheet.uid)).filter((sheet) => sheet && !sheet.server && !sheet.sending);
    unsent.forEach(forget);
    finish();
  }

  function showRow(row) {
    const sheet = row.sheet ?? common;
    const options = optionsOf(sheet);
    const worked = row.sheet && work(sheet, options);
    const own = asked(row, common.entry);
    for (const [column, field] of row.cells) {
      if (rare.includes(column)) field.closest("label").hidden = !own.includes(column);
      else if (column === "lot") offerLots(field, options.lot, sheet.entry.area);
      else if (field.options) setOptions(field, offered({ kind, entry: { ...sheet.entry, [column]: field.value } }, column, options), takenFromTop(form, column));
      else field.placeholder = isShared(column) ? common.entry[column] : "";
      field.setAttribute("aria-invalid", Boolean(worked?.problems[column]));
    }
    if (!worked) return;
    const lineOf = (name) => worked.lines.find((line) => [line.name, line.column].includes(name)) ?? { label: "" };
    const problems = Object.entries(worked.problems).map(([line, message]) => ({ level: "error", line, message }));
    const found = [...problems, ...worked.findings.filter(({ code }) => code !== "incomplete" || worked.headline)].map((each) => labelled(lineOf(each.line), each));
    for (const { name } of ofARow.filter(({ columns }) => own.includes(columns[0]) && columns.some((column) => common.entry[column]) && !columns.some((column) => sheet.entry[column]))) {
      found.push({ level: "warning", message: `The ${name} at the top are for another curve. Type this row's own, if it has any.` });
    }
    found.push(...ownCorrections(layout.corrections ?? [], worked.lines, sheet.entry, common.entry, row.cells.map(([column]) => column)));
    found.push(...ownOthers(worked.lines, sheet.entry, common.entry, accountedFor, options));
    row.result.replaceChildren(h("span.hint", {}, sheet.entry.field_number), ` ${worked.headline || worked.pending || ""} `, verdictTag(worked.verdict, warningsIn({ findings: found })) || "");
    showMessages(row.messages, [...(worked.verdict === "fail" ? [{ level: "error", message: forTheForeman(worked.values) }] : []), ...found]);
    row.outcome = { verdict: worked.verdict, warnings: warningsIn({ findings: found }) };
  }

  const typedRows = () => rows.filter((row) => row.sheet && !isWiped(row));

  /** Any row's result may change another's count. */
  function showTally() {
    tally.replaceChildren(...tallyOf(typedRows().map(({ outcome }) => outcome)));
    const spots = projectOf(common).coverage && spotsOf(projectOf(common));
    for (const row of rows) if (row.sheet) showCount(row.count, projectOf(common), row.sheet, spots);
    Object.assign(asOf, { hidden: rows.every(({ count }) => count.hidden), textContent: freshness() });
  }

  function addRow(sheet = null) {
    const [number, lines] = [String(rows.length + 1), work(common).lines];
    const differs = (column) => (sheet.entry[column] ?? "") !== (common.entry[column] ?? "");
    const hasOwn = (column) => ofARow.some((each) => each.columns.includes(column) && [...each.columns, ...each.asked_again_by].some(differs));
    const own = (column) => (sheet && (!isShared(column) || sheet.ownCells?.includes(column) || differs(column) || hasOwn(column)) ? sheet.entry[column] : "");
    const columns = [...layout.table_columns, ...rare, ...(plans.length ? PIN_COLUMNS : [])].map((column) => lines.find((line) => line.column === column));
    const row = { sheet, count: countLine(), result: h("output"), messages: h("div.messages"), cells: columns.map((line) => [line.column, control(line, own(line.column), `row-${number}-${line.column}`)]) };
    columns.forEach((line, index) => row.cells[index][1].toggleAttribute("data-rare", Boolean(line.sticky || (line.optional && line.shape === "number"))));
    const labels = columns.map((line, index) => line.hidden ? row.cells[index][1] : h(`label.${line.column}`, {}, h("small", {}, [line.label, line.symbol].filter(Boolean).join(", ")), row.cells[index][1]));
    const element = h("div.line.test-row", { "data-row": number }, h("b", {}, number), h("span.fields", {}, labels), row.result, row.messages);
    element.addEventListener("input", () => {
      keep(row);
      showRow(row);
      showTally();
      if (row === rows.at(-1)) addRow();
      if (row.outcome.verdict) row.result.scrollIntoView({ block: "nearest" });
    });
    rows.push(row);
    list.append(element);
    pinRow(form, element, plans, { source: planSource, lots, earlier: () => earlierPins(projectOf(common), row.sheet ?? common) });
    element.querySelector(".station").before(row.count);
    addSignKeys(element);
    showRow(row);
    row.written = entryOf(row);
  }

  function showShared() {
    const options = optionsOf(common);
    const worked = work(common, options);
    showLines(form, common, worked, options);
    return worked;
  }

  function submitAll() {
    const typed = typedRows().map((row) => [row, work(row.sheet)]);
    const [unready, why] = typed.find(([, worked]) => errorsIn(worked).length) ?? [];
    if (unready || !typed.length) {
      const message = unready ? `Row ${rows.indexOf(unready) + 1} is not ready, so none is submitted. ${errorsIn(why)[0]}` : "Fill in at least one row.";
      return showMessages(say, [{ level: "error", message }]);
    }
    for (const [row, worked] of typed) change(row.sheet, {}, queued(row.sheet, worked));
    leave();
  }

  shared.querySelector(".carried-over > summary").after(h("p.message.note", {}, "A change here applies to every row that has none of its own."));
  askBeforeChangingRows(form);
  followPresets(form, "area", (area) => presetOf(common, area), { ...common.given });
  shared.addEventListener("input", () => {
    common.entry = { ...common.entry, ...readEntry(shared) };
    showShared();
    for (const row of rows) row.sheet && keep(row, true);
    rows.forEach(showRow);
    showTally();
  });
  form.addEventListener("input", () => showMessages(say, []));
  form.append(asOf, h("div.bar", {}, say, tally, button("Done for now", leave), button("Submit all", submitAll, "btn-primary")));
  moveOnWithEnter(form);
  keepClearOfBar(form);
  addSignKeys(shared);
  shared.querySelector(".carried-over").open = lacksCarried(carried, showShared(), common.entry);
  askAgain(form, { corrections: offsets }, { ...common.given });
  leaveOffsetsWithRows(form, ofARow);
  followLots(form, lots);
  [...begun, null].forEach((sheet) => addRow(sheet));
  showTally();
  return [h("h1.sheet-title", {}, h("span", {}, layout.name), h("small", {}, `A table · ${projectOf(common).number}`)), !begun.length && notCarriedNotes(common), failureNote(rows.map(({ outcome }) => outcome)), form];
}
