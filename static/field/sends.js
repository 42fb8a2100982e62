// What is sent for a sheet, and in what order. The sync and the file of unsent work share it.
import { hasNews, newId } from "./store.js";

const linksOf = (sheet) => Object.entries(sheet.entry).filter(([, value]) => value.startsWith("uid:")).map(([column, value]) => [column, value.slice(4)]);
const serves = (sheet, test) => sheet?.asked?.test === test.uid;

/** The uids of the records that the server must have first. An `opening` send leaves out the sheet's own one-point. */
export function needs(sheet, all, opening = false) {
  const linked = linksOf(sheet).map(([, uid]) => uid).filter((uid) => !(opening && serves(all.get(uid), sheet)));
  return [sheet.retest, sheet.asked?.test, ...linked].filter((uid) => all.has(uid));
}

/**
 * Calibrations, then the rest as they were begun, but each after what it names. A test and its one-point name each other,
 * so that test goes twice: first to open it as a draft. `all` has the sheets by uid.
 */
export function inOrder(all) {
  const [order, seen] = [[], new Set()];
  function add(sheet) {
    if (seen.has(sheet.uid) || !hasNews(sheet)) return;
    seen.add(sheet.uid);
    needs(sheet, all, true).forEach((uid) => add(all.get(uid)));
    const points = [...all.values()].filter((each) => serves(each, sheet) && hasNews(each));
    if (points.some((point) => !point.server) && sheet.openedWith !== sheet.edits) order.push({ uid: sheet.uid, opening: true });
    points.forEach(add);
    order.push({ uid: sheet.uid, opening: false });
  }
  const rank = (sheet) => `${Number(sheet.project !== null)}${sheet.begunAt}`;
  [...all.values()].filter(hasNews).sort((one, other) => (rank(one) < rank(other) ? -1 : 1)).forEach(add);
  return order;
}

export function newSend(sheet, all, opening) {
  const unknown = linksOf(sheet).filter(([, uid]) => opening && serves(all.get(uid), sheet)).map(([column]) => [column, ""]);
  const entry = JSON.stringify({ ...sheet.entry, ...Object.fromEntries(unknown) });
  const retest_follows = !opening && [...all.values()].some((each) => each.retest === sheet.uid && each.submit && hasNews(each) && !each.trouble);
  return { send: newId(), edits: sheet.edits, version: sheet.version, submit: sheet.submit && !opening, opening, entry, failed_entry: (!opening && sheet.failed?.entry) || "", retest_follows };
}

/** A send that has been corrected since submits nothing. */
export function fieldsOf(sheet, sending) {
  const { kind, project, retest, asked, begunAt, expects, copy = "" } = sheet;
  return { ...sending, submit: sending.submit && sending.edits === sheet.edits, kind, project: project ?? "", retest, ...asked, copy, begun_at: begunAt, expects: expects ?? "" };
}
