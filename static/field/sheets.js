// The life of a sheet on the tablet. docs/data.md describes what is stored.
import { dateText } from "./dates.js";
import * as store from "./store.js";
import { dropNote } from "./typing.js";

export const projectOf = (sheet) => store.kit()?.projects.find((project) => project.id === sheet.project);
export const formOf = (sheet) => projectOf(sheet)?.forms[sheet.kind] ?? projectOf(sheet)?.other_forms?.[sheet.kind] ?? store.kit()?.check_forms?.[sheet.kind];
export const linesOf = (form) => form.sections.flatMap((section) => section.lines);
/** A kit from the first release names no family, and has field tests alone. */
export const isTest = (form) => Boolean(form) && (form.family ?? "field-test") === "field-test";
/** The project's methods, each as its key and its form. Other forms serve only the sheets that were begun on them. */
export const tickedIn = (project, forms = project.forms) => Object.entries(forms ?? {}).filter(([, form]) => !form.unticked);
export const isOpen = (sheet) => !sheet.server || sheet.server.state === "draft";
/** The sheets that are rows of a table, and are still to be submitted. */
export const openRows = () => store.sheets().filter((sheet) => sheet.table && isOpen(sheet) && !sheet.submit);
/** How one sheet names another, which may have no key yet. */
export const linkTo = (sheet) => `uid:${sheet.uid}`;
export const onePointOf = (test) => store.sheets().findLast((each) => each.asked?.test === test.uid && each.server?.state !== "discarded");

const formats = {};

export function today() {
  const timeZone = store.kit().lab.time_zone;
  // Making one takes longer than working a sheet.
  formats[timeZone] ??= new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = formats[timeZone].formatToParts();
  return ["year", "month", "day"].map((type) => parts.find((part) => part.type === type).value).join("-");
}

/** Its number, as far as it has one. */
export function nameOf(sheet) {
  const numbers = [sheet.server?.label, sheet.entry.field_number].filter(Boolean);
  return numbers.join(" · ") || (isTest(formOf(sheet)) ? "New test" : (formOf(sheet)?.name ?? "New sheet"));
}

/** Where it was made, or what it is of. */
export function subjectOf(sheet) {
  const [{ area, lot, station, offset, location, source }, form] = [sheet.entry, formOf(sheet)];
  const served = store.held.sheets.get(sheet.asked?.test);
  if (served) return `for ${nameOf(served)}`;
  if (form?.items) return form.items.find(({ key }) => key === sheet.asked?.item)?.label ?? "";
  if (form?.family === "visit") return dateText(sheet.entry.tested_on);
  if (form && !isTest(form)) return [source, sheet.entry.description].filter(Boolean).join(", ") || "No source yet";
  return [projectOf(sheet)?.areas?.find(({ key }) => key === area)?.label, projectOf(sheet)?.lots?.find(({ key }) => key === lot)?.label, station, offset, location].filter(Boolean).join(", ") || "No place yet";
}

export function blank(project, kind, entry) {
  return { uid: store.newId(), copy: store.newId(), project, kind, entry, version: 0, edits: 0, sentEdits: 0, submit: false, retest: "", begunAt: new Date().toISOString() };
}

/** The server's copy, as a sheet with nothing left to send. */
export function fromServer(server, old = {}) {
  const { edits = 0, begunAt = new Date(server.begun_at ?? 0).toISOString(), retest, message, trail, sentAt, differs, copy = store.newId() } = old;
  const { uid, project, kind, entry, version, asked } = server;
  return { uid, project, kind, entry, version, asked, server, edits, sentEdits: edits, submit: false, retest: retest || server.retest, begunAt, message, trail, sentAt, differs, copy, changedAt: Date.now() };
}

/** For an entry that the server cannot take as the sheet that it was. */
export async function sendAsNew(sheet, retest) {
  const copy = { ...blank(sheet.project, sheet.kind, sheet.entry), edits: 1, begunAt: sheet.begunAt, asked: sheet.asked, retest };
  const renamed = (value) => (value === sheet.uid ? copy.uid : value === linkTo(sheet) ? linkTo(copy) : value);
  const renaming = (named = {}) => Object.fromEntries(Object.entries(named).map(([name, value]) => [name, renamed(value)]));
  await store.put("sheets", copy);
  for (const each of store.unsent()) {
    await store.update("sheets", each.uid, (row) => row && { ...row, entry: renaming(row.entry), ...(!row.server && { retest: renamed(row.retest), asked: renaming(row.asked) }) });
  }
  for (const photo of store.photosOf(sheet)) await store.amend("photos", photo.uid, { sheet: copy.uid });
  await forget(sheet);
}

export async function forget(sheet) {
  dropNote(sheet.uid);
  for (const photo of [...store.held.photos.values()]) if (photo.sheet === sheet.uid) await store.remove("photos", photo.uid);
  await store.remove("sheets", sheet.uid);
}
