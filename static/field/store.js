// The signed-in user's kit, sheets and photos: held in memory, and written through to IndexedDB at once.
// What cannot be written stays in memory, from where it can still be sent.
import { deviceUser, notes } from "../js/device.js";

// Unsent entries of every release must open: raise this only with an upgrade step that keeps them.
const VERSION = 1;
const STORES = ["kit", "sheets", "photos"];

export const user = deviceUser();
export const held = { kit: new Map(), sheets: new Map(), photos: new Map() };
export const changes = new EventTarget();
const unwritten = new Map();
const otherTabs = "BroadcastChannel" in window ? new BroadcastChannel(`hardpan-${user}`) : null;
let database = null;

const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function connect() {
  if (database) return database;
  const request = indexedDB.open(`hardpan-${user}`, VERSION);
  request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name, { keyPath: "uid" }));
  database = await done(request);
  database.onclose = () => (database = null);
  database.onversionchange = () => location.reload();
  return database;
}

export async function load() {
  try {
    for (const name of STORES) {
      const rows = await done((await connect()).transaction(name).objectStore(name).getAll());
      held[name] = new Map(rows.map((row) => [row.uid, row]));
    }
  } catch {
    // The first write fails in the same way, and the page then says so.
  }
}

async function write(name, uid) {
  const key = `${name} ${uid}`;
  try {
    const transaction = (await connect()).transaction(name, "readwrite", { durability: "strict" });
    const row = held[name].get(uid);
    if (row) transaction.objectStore(name).put(row);
    else transaction.objectStore(name).delete(uid);
    await new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    otherTabs?.postMessage([name, uid]);
    if (!unwritten.delete(key)) return;
  } catch {
    database = null;
    unwritten.set(key, [name, uid]);
  }
  announce();
}

function announce(detail = {}) {
  notes.set("unsent", unsent().length);
  changes.dispatchEvent(new CustomEvent("change", { detail }));
}

export function put(name, row) {
  held[name].set(row.uid, row);
  announce();
  return write(name, row.uid);
}

export function remove(name, uid) {
  held[name].delete(uid);
  announce();
  return write(name, uid);
}

export const cannotWrite = () => unwritten.size > 0;
export const writeAgain = () => Promise.all([...unwritten.values()].map(([name, uid]) => write(name, uid)));
export const kit = () => held.kit.get("kit");
export const sheets = () => [...held.sheets.values()].sort((one, other) => one.begunAt.localeCompare(other.begunAt));
export const photosOf = (sheet) => [...held.photos.values()].filter((photo) => photo.sheet === sheet.uid);
export const hasNews = (sheet) => sheet.edits > sheet.sentEdits;
export const unsent = () => sheets().filter((sheet) => hasNews(sheet) || photosOf(sheet).length);

/** A version 4 UUID. crypto.randomUUID is missing on plain HTTP. */
export function newId() {
  const hex = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20)}`;
}

otherTabs?.addEventListener("message", async ({ data: [name, uid] }) => {
  const row = await done((await connect()).transaction(name).objectStore(name).get(uid));
  const mine = held[name].get(uid);
  if (row?.edits < mine?.edits) return;
  if (row) held[name].set(uid, row);
  else held[name].delete(uid);
  announce({ typedElsewhere: row?.edits !== mine?.edits && uid });
});
