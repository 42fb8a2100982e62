// The first test of a day takes the gauge that its technician has counted that day.
import { today } from "./sheets.js";
import * as store from "./store.js";

const WITHDRAWN = ["discarded", "void", "superseded"];

/** What the server had of this technician's day. An earlier release's kit does not say. */
const onServer = () => (store.kit().today?.day === today() ? store.kit().today.sheets : []);

/** In the order of counting. Those on this tablet outrank any that were counted elsewhere, which have no time. */
function countsOf(kind) {
  const isTodays = ({ entry, server }) => entry.tested_on === today() && !WITHDRAWN.includes(server?.state);
  const isCount = (sheet) => sheet.kind === kind;
  const here = store.sheets().filter((sheet) => isCount(sheet) && isTodays(sheet));
  return here.length ? here.map(({ asked, begunAt }) => ({ item: asked?.item, begunAt })) : onServer().filter(isCount);
}

/**
 * By link line, the item to start with in place of an earlier day's. Of several, it is the usual one if that was
 * counted last, and otherwise blank. Later tests keep their item, and ask again if another has been counted since.
 * `last` is the test that this tablet would carry its equipment over from, if it has one.
 */
export function countedItems(sheet, last, options) {
  const isItsLike = ({ kind, project }) => kind === sheet.kind && project === sheet.project;
  const followsTodays = last ? last.entry.tested_on === today() : onServer().some(isItsLike);
  const found = {};
  for (const [kind, { daily, item_type: line }] of Object.entries(store.kit().check_forms ?? {})) {
    const counts = daily && options[line] ? countsOf(kind) : [];
    if (!counts.length) continue;
    const { item: latest, begunAt } = counts.at(-1);
    const isCountedSince = begunAt > (last?.begunAt ?? "");
    if (followsTodays && !isCountedSince) continue;
    const isTheOnly = counts.every(({ item }) => item === latest) && !(followsTodays && sheet.entry[line]);
    const isClear = isTheOnly || latest === sheet.entry[line];
    found[line] = isClear && options[line].some(({ key }) => key === latest) ? latest : "";
  }
  return found;
}
