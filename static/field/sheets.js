// The life of a sheet on the tablet. docs/data.md describes what is stored.
import { optionsIn } from "./arithmetic/working.js";
import * as store from "./store.js";

export const projectOf = (sheet) => store.kit()?.projects.find((project) => project.id === sheet.project);
export const formOf = (sheet) => projectOf(sheet)?.forms[sheet.kind];
/** The project's methods, each as its key and its form. Other forms serve only the sheets that were begun on them. */
export const tickedIn = (project) => Object.entries(project.forms).filter(([, form]) => !form.unticked);
export const isOpen = (sheet) => !sheet.server || sheet.server.state === "draft";

export function today() {
  const parts = new Intl.DateTimeFormat("en", { timeZone: store.kit().lab.time_zone, year: "numeric", month: "2-digit", day: "2-digit" }).formatToParts();
  return ["year", "month", "day"].map((type) => parts.find((part) => part.type === type).value).join("-");
}

/** What each link line may choose from. */
export function optionsOf(sheet) {
  const options = optionsIn(store.kit(), projectOf(sheet), sheet.kind);
  const own = sheet.server?.own_curve;
  return own && !options.curve.some(({ key }) => key === own.key) ? { ...options, curve: [own, ...options.curve] } : options;
}

/** The sheet with what its checks need from elsewhere. */
export function withHistory(sheet) {
  const failed = sheet.retest && (store.held.sheets.get(sheet.retest) ?? store.kit().failures.find(({ uid }) => uid === sheet.retest));
  return { ...sheet, retested: failed?.entry ?? sheet.server?.retested, failedAs: sheet.failed?.figures ?? sheet.server?.failed_as };
}

function blank(project, kind, entry) {
  return { uid: store.newId(), project, kind, entry, version: 0, edits: 0, sentEdits: 0, submit: false, retest: "", begunAt: new Date().toISOString() };
}

const typedHere = (project) => store.sheets().filter((each) => each.project === project && each.edits && !each.retest);

/** As on the last test that this tablet made in that area, or else as the server had it. */
export function presetOf(sheet, area) {
  const [usual, options] = [projectOf(sheet).presets?.[area] ?? {}, optionsOf(sheet)];
  const last = area && typedHere(sheet.project).findLast((each) => each.uid !== sheet.uid && each.entry.area === area);
  const holds = (column) => last && (!options[column] || options[column].some(({ key }) => key === last.entry[column]));
  return Object.fromEntries(Object.keys(usual).map((column) => [column, holds(column) ? (last.entry[column] ?? "") : usual[column]]));
}

/** Not stored until its first keystroke. `failed` is the sheet that it retests. */
export function startSheet(project, kind, failed = null) {
  const sheet = blank(project, kind, {});
  const form = formOf(sheet);
  const options = optionsOf(sheet);
  const here = typedHere(project);
  const last = (column) => here.findLast((each) => each.kind === kind || store.kit().whatever_the_method.includes(column));
  const takes = failed ? [...store.kit().retest_takes, ...((failed.kind === kind && form.retest_also_takes) || [])] : [];
  sheet.entry = { ...form.starts_as, tested_on: today() };
  for (const line of form.sections.flatMap((section) => section.lines)) {
    const from = takes.includes(line.column) ? failed : line.sticky && last(line.column);
    if (!from) continue;
    const value = from.entry[line.column] ?? line.default ?? "";
    const onOffer = !value || line.shape !== "link" || options[line.column].some(({ key, finished }) => key === value && (!finished || from === failed));
    if (onOffer || from === failed || line.column === "area") sheet.entry[line.column] = onOffer ? value : "";
  }
  if (!failed && here.at(-1)?.entry.area && !sheet.entry.area) Object.assign(sheet.entry, presetOf(sheet, ""));
  sheet.retest = failed?.uid ?? "";
  sheet.given = failed ? {} : { ...sheet.entry };
  return sheet;
}

export function change(sheet, changed) {
  const now = store.held.sheets.get(sheet.uid) ?? sheet;
  const next = { ...now, ...changed, edits: now.edits + 1, trouble: now.trouble?.outcome === "conflict" ? now.trouble : null, message: "" };
  store.put("sheets", next);
  return next;
}

/** The server's copy, as a sheet with nothing left to send. */
export function fromServer(server, old = null) {
  const edits = old?.edits ?? 0;
  const begunAt = old?.begunAt ?? new Date(0).toISOString();
  return { ...blank(server.project, server.kind, server.entry), uid: server.uid, version: server.version, edits, sentEdits: edits, retest: old?.retest || server.retest, begunAt, server, message: old?.message };
}

/** For an entry that the server cannot take as the sheet that it was. */
export async function sendAsNew(sheet, retest) {
  const copy = { ...blank(sheet.project, sheet.kind, sheet.entry), edits: 1, begunAt: sheet.begunAt, retest };
  await store.put("sheets", copy);
  for (const each of store.sheets()) if (each.retest === sheet.uid && !each.server) await store.put("sheets", { ...each, retest: copy.uid });
  for (const photo of store.photosOf(sheet)) await store.put("photos", { ...photo, sheet: copy.uid });
  await store.remove("sheets", sheet.uid);
}

export async function forget(sheet) {
  for (const photo of store.photosOf(sheet)) await store.remove("photos", photo.uid);
  await store.remove("sheets", sheet.uid);
}
