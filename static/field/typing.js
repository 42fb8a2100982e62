// A keystroke on its way into the store. That takes a moment, or may fail, so it is first noted where a reload finds it.
import { notes } from "../js/device.js";
import * as store from "./store.js";

const LETTERS = "ACDEFHJKLMNPRTUVWXY";
const noted = () => notes.get("typing") ?? {};
/** By sheet, the fields that this tab has put in. A note may also hold another tab's, which that one could not yet store. */
const applied = {};

function apply(sheet, fields, more) {
  applied[sheet.uid] = { ...applied[sheet.uid], ...fields };
  return store.update("sheets", sheet.uid, (row = sheet) => {
    const trouble = row.trouble?.outcome === "conflict" ? row.trouble : null;
    return { ...row, ...more, entry: { ...row.entry, ...fields }, edits: row.edits + 1, trouble, message: "", expects: "" };
  });
}

/** Two letters that stand for this tablet, and a count. */
export function nextFieldNumber() {
  const own = notes.get("field-numbers") ?? { tag: [...crypto.getRandomValues(new Uint8Array(2))].map((byte) => LETTERS[byte % LETTERS.length]).join(""), last: 0 };
  notes.set("field-numbers", own);
  const used = [...store.held.sheets.values()].map(({ entry }) => (entry.field_number?.startsWith(`${own.tag}-`) && Number(entry.field_number.slice(3))) || 0);
  return `${own.tag}-${Math.max(own.last, ...used) + 1}`;
}

function takeFieldNumber() {
  const number = nextFieldNumber();
  notes.set("field-numbers", { tag: number.slice(0, 2), last: Number(number.slice(3)) });
  return number;
}

/** Sets the named fields of the entry, and `more` on the sheet. Returns the sheet as it then is. */
export function change(sheet, fields, more = {}) {
  const now = store.held.sheets.get(sheet.uid);
  if (!now && !sheet.edits && sheet.entry.field_number) fields = { ...fields, field_number: takeFieldNumber() };
  const before = noted()[sheet.uid];
  notes.set("typing", { ...noted(), [sheet.uid]: { sheet: now ?? sheet, fields: { ...before?.fields, ...fields }, more: { ...before?.more, ...more } } });
  apply(now ?? sheet, fields, more);
  return store.held.sheets.get(sheet.uid);
}

const holds = (row, { fields, more }) => Object.entries(fields).every(([name, text]) => row?.entry[name] === text) && Boolean(row?.submit) === Boolean(more.submit ?? row?.submit);

/** Once the store is read: puts in what a reload or a failed write cut off. */
export function recoverTyping() {
  for (const [uid, note] of Object.entries(noted())) {
    // The entry pages keep their typing under the same name, by their addresses.
    if (uid.startsWith("/")) continue;
    if (holds(store.held.sheets.get(uid), note)) dropNote(uid);
    else apply(note.sheet, note.fields, note.more);
  }
}

export function dropNote(uid) {
  const { [uid]: dropped, ...rest } = noted();
  if (dropped) notes.set("typing", Object.keys(rest).length ? rest : null);
}

store.changes.addEventListener("written", ({ detail }) => {
  for (const { name, uid, row } of detail) {
    const note = name === "sheets" && row && noted()[uid];
    if (!note) continue;
    // Once a sheet is sent, it holds the server's spelling of what was typed.
    const isSent = !store.hasNews(row) && !store.hasNews(store.held.sheets.get(uid) ?? row) && row.edits > note.sheet.edits;
    const isSafe = ([field, text]) => row.entry[field] === text || (isSent && applied[uid]?.[field] === text);
    const left = Object.entries(note.fields).filter((each) => !isSafe(each));
    if (!left.length && (isSent || holds(row, note))) dropNote(uid);
    else notes.set("typing", { ...noted(), [uid]: { ...note, fields: Object.fromEntries(left) } });
  }
});
