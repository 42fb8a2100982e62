// Saves the unsent work of everyone who has used this tablet to a file, which a supervisor can bring in.
import { offerFile } from "../js/files.js";
import { fieldsOf, inOrder, newSend } from "./sends.js";
import * as store from "./store.js";

const PREFIX = "hardpan-";

function base64(bytes) {
  const [view, parts] = [new Uint8Array(bytes), []];
  for (let start = 0; start < view.length; start += 8192) parts.push(String.fromCharCode(...view.subarray(start, start + 8192)));
  return btoa(parts.join(""));
}

function sheetsOf(user, sheets, photos) {
  const [all, steps] = [new Map(sheets.map((sheet) => [sheet.uid, sheet])), []];
  const step = ({ uid, kind, entry }, sends, pictures) => ({ uid, user, name: [kind, entry.field_number, entry.station, entry.location, entry.tested_on].filter(Boolean).join(", "), sends, photos: pictures });
  for (const { uid, opening } of inOrder(all)) {
    const sheet = all.get(uid);
    const unanswered = sheet.sending && !steps.some((each) => each.uid === uid) ? [sheet.sending] : [];
    steps.push(step(sheet, [...unanswered, newSend(sheet, all, opening)].map((sending) => fieldsOf(sheet, sending)), []));
  }
  for (const photo of photos.filter((each) => !each.sent && all.has(each.sheet))) {
    if (!steps.some(({ uid }) => uid === photo.sheet)) steps.push(step(all.get(photo.sheet), [], []));
    steps.findLast(({ uid }) => uid === photo.sheet).photos.push({ bytes: base64(photo.bytes), caption: photo.caption ?? "" });
  }
  return steps;
}

async function unsentWork() {
  const sheets = store.user ? sheetsOf(store.user, store.sheets(), [...store.held.photos.values()]) : [];
  for (const { name } of (await indexedDB.databases?.()) ?? []) {
    if (!name.startsWith(PREFIX) || name === PREFIX + store.user) continue;
    const opened = await store.open(name);
    sheets.push(...sheetsOf(name.slice(PREFIX.length), await store.rowsIn(opened, "sheets"), await store.rowsIn(opened, "photos")));
    opened.close();
  }
  return { format: 1, saved_at: new Date().toISOString(), sheets };
}

export async function saveUnsentWork() {
  const work = await unsentWork().catch(() => null);
  if (!work) return alert("This tablet's storage could not be read. Nothing is lost: try again.");
  const count = new Set(work.sheets.map(({ uid }) => uid)).size;
  if (!count) return alert("This tablet holds no unsent work.");
  const file = new File([JSON.stringify(work)], `hardpan-unsent-${work.saved_at.slice(0, 10)}.json`, { type: "application/json" });
  offerFile(file, `It holds ${count} unsent ${count === 1 ? "sheet" : "sheets"}. Give it to a supervisor. The work also stays on this tablet.`);
}
