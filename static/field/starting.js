// A new sheet, filled in as far as it can be. It is not stored until its first keystroke.
import { chosenIn, optionsOf, sameChoices, work } from "./basis.js";
import { countedItems } from "./counted.js";
import { h } from "./dom.js";
import { blank, formOf, isTest, linesOf, projectOf, today } from "./sheets.js";
import * as store from "./store.js";
import { nextFieldNumber } from "./typing.js";

const typedHere = (project) => store.sheets().filter((each) => each.project === project && each.edits && !each.retest);

/** As on the last test that this tablet made in that area, or else as the server had it. */
export function presetOf(sheet, area) {
  const [usual, options] = [projectOf(sheet).presets?.[area] ?? {}, optionsOf(sheet)];
  const last = area && typedHere(sheet.project).findLast((each) => each.uid !== sheet.uid && each.entry.area === area);
  const carried = (column) => (options[column] ? chosenIn(options[column], last.entry[column])?.key : (last.entry[column] ?? ""));
  return Object.fromEntries(Object.keys(usual).map((column) => [column, (last ? carried(column) : undefined) ?? chosenIn(options[column], usual[column])?.key ?? usual[column]]));
}

/**
 * As `carry_over` on the server: a correction comes whole from the last test, while its gauge, curve and area do.
 * `notCarried` names those that are left behind with a gauge that today's count has replaced.
 */
function carryCorrections(sheet, last, takes, options, counted) {
  const form = formOf(sheet);
  const from = last?.entry ?? { ...form.starts_as, ...form.last_corrections };
  for (const { name, carried, columns, answer, asked_again_by } of form.corrections ?? []) {
    if (!carried || takes.includes(answer) || !from[answer] || !from.curve || (last && !work(last).taken[name])) continue;
    if (sameChoices(asked_again_by, from, sheet.entry, options)) for (const column of columns) sheet.entry[column] = from[column] ?? "";
    else if (!sameChoices(Object.keys(counted), from, sheet.entry, options)) sheet.notCarried = [...(sheet.notCarried ?? []), name];
  }
}

export const notCarriedNotes = (sheet) =>
  (sheet.edits ? [] : (sheet.notCarried ?? [])).map((name) => h("p.message.warning", {}, `Your last test had ${name}, which belong to its gauge. Add them again, if they still apply.`));

/** The last test's depth and elevation do not hold on another lot or lift. */
function moveTo(sheet, { area, lot = "", lift = "" }) {
  const options = optionsOf(sheet);
  if (!chosenIn(options.area, area) || (lot && chosenIn(options.lot, lot)?.area !== area)) return;
  if (area !== sheet.entry.area) Object.assign(sheet.entry, presetOf(sheet, area));
  const last = typedHere(sheet.project).findLast(({ entry }) => entry.area === area)?.entry;
  const isAsLast = last && (last.lot ?? "") === lot && last.lift === lift;
  Object.assign(sheet.entry, { area, lot, lift }, !isAsLast && { depth: "", elevation: "" });
}

/** `failed` is the sheet that it retests. `asked` names a calibration's item, or a one-point's test. `at` is an area, lot and lift. */
export function startSheet(project, kind, { failed = null, asked = {}, at = null } = {}) {
  const sheet = { ...blank(project, kind, {}), asked, retest: failed?.uid ?? "" };
  const [kit, form] = [store.kit(), formOf(sheet)];
  sheet.entry = { ...form.starts_as, tested_on: today() };
  for (const [column, choices] of Object.entries(optionsOf({ ...sheet, entry: { tested_on: today() } }))) {
    if (sheet.entry[column]) sheet.entry[column] = chosenIn(choices, sheet.entry[column])?.key ?? sheet.entry[column];
  }
  const options = optionsOf(sheet);
  const here = typedHere(project).filter((each) => (isTest(form) ? isTest(formOf(each)) : each.kind === kind && !form.items));
  const last = (column) => here.findLast((each) => each.kind === kind || kit.whatever_the_method.includes(column));
  const takes = failed ? [...kit.retest_takes, ...((failed.kind === kind && form.retest_also_takes) || [])] : [];
  for (const line of linesOf(form)) {
    const from = takes.includes(line.column) ? failed : line.sticky && last(line.column);
    const newer = options[line.column]?.findLast(({ madeAt }) => madeAt > (from?.begunAt ?? ""));
    if (newer) sheet.entry[line.column] = newer.key;
    if (newer || !from) continue;
    const value = from.entry[line.column] ?? line.default ?? "";
    const option = line.shape === "link" && value && chosenIn(options[line.column], value);
    const onOffer = !value || line.shape !== "link" || (option && (!option.finished || from === failed));
    if (onOffer || from === failed || line.column === "area") sheet.entry[line.column] = onOffer ? (option?.key ?? value) : "";
  }
  if (isTest(form) && !failed && here.at(-1)?.entry.area && !sheet.entry.area) Object.assign(sheet.entry, presetOf(sheet, ""));
  if (isTest(form)) {
    if (at) moveTo(sheet, at);
    const before = here.findLast((each) => each.kind === kind);
    const counted = failed?.kind === kind ? {} : countedItems(sheet, before, options);
    Object.assign(sheet.entry, counted);
    carryCorrections(sheet, before, takes, options, counted);
  }
  if ("field_number" in sheet.entry) sheet.entry.field_number = nextFieldNumber();
  const served = store.held.sheets.get(asked.test);
  if (served) Object.assign(sheet.entry, { soil_class: served.entry.soil_class ?? "", source: `Hole of ${served.entry.field_number || served.server?.label || "its test"}` });
  sheet.given = failed ? {} : { ...sheet.entry };
  return sheet;
}
