// The signed-in user's kit, sheets and photos: held in memory, and written through to IndexedDB at once.
// A change is a function of the row, and is applied again to whatever is stored when it is written. So two tabs never
// undo each other, and what cannot be written yet stays in memory, from where it can still be sent.
import { deviceUser, notes } from "../js/device.js";

// Unsent entries of every release must open: raise this only with an upgrade step that keeps them.
const VERSION = 1;
const STORES = ["kit", "sheets", "photos"];

export const user = deviceUser();
export const held = { kit: new Map(), sheets: new Map(), photos: new Map() };
export const changes = new EventTarget();
const otherTabs = "BroadcastChannel" in window ? new BroadcastChannel(`hardpan-${user}`) : null;
/** Each is a store's name, a uid, and the change. */
let unwritten = [];
let [database, isRead, writeFailed, turn] = [null, false, false, Promise.resolve()];

const inTurn = (job) => (turn = turn.then(job, job));
const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export function open(name) {
  const request = indexedDB.open(name, VERSION);
  request.onupgradeneeded = () => STORES.forEach((store) => request.result.createObjectStore(store, { keyPath: "uid" }));
  return done(request);
}

export const rowsIn = (opened, name) => done(opened.transaction(name).objectStore(name).getAll());

async function using(job) {
  try {
    if (!database) {
      database = await open(`hardpan-${user}`);
      database.onclose = () => (database = null);
      database.onversionchange = () => location.reload();
    }
    return await job(database);
  } catch (problem) {
    database = null;
    throw problem;
  }
}

const apply = (waiting, name, uid, stored) => waiting.reduce((row, [store, key, change]) => (store === name && key === uid ? change(row) : row), stored);

/** Sets what this tab shows from a row as it is stored. Says whether someone else has typed on it. */
function hold(name, uid, stored) {
  const [before, row] = [held[name].get(uid), apply(unwritten, name, uid, stored)];
  if (row) held[name].set(uid, row);
  else held[name].delete(uid);
  return row?.edits > (before?.edits ?? 0);
}

/** Fails if the store cannot be read. Until it has been, nothing may be changed or sent: an empty store is not an unread one. */
export const load = (names = STORES) =>
  inTurn(async () => {
    const found = await using((opened) => Promise.all(names.map((name) => rowsIn(opened, name))));
    const typedElsewhere = names.flatMap((name, index) => {
      const rows = new Map(found[index].map((row) => [row.uid, row]));
      return [...new Set([...rows.keys(), ...held[name].keys()])].filter((uid) => hold(name, uid, rows.get(uid)));
    });
    isRead ||= names === STORES;
    announce({ typedElsewhere });
  });

async function write() {
  const batch = unwritten;
  if (!batch.length) return;
  const rows = [...new Map(batch.map(([name, uid]) => [`${name} ${uid}`, { name, uid }])).values()];
  try {
    await using((opened) => new Promise((resolve, reject) => {
      const transaction = opened.transaction(STORES, "readwrite", { durability: "strict" });
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      for (const each of rows) {
        const store = transaction.objectStore(each.name);
        const change = (stored) => ((each.row = apply(batch, each.name, each.uid, stored)) ? store.put(each.row) : store.delete(each.uid));
        store.get(each.uid).onsuccess = ({ target }) => {
          try {
            change(target.result);
          } catch {
            transaction.abort();
          }
        };
      }
    }));
  } catch {
    writeFailed = true;
    return announce();
  }
  unwritten = unwritten.slice(batch.length);
  const typedElsewhere = rows.filter(({ name, uid, row }) => hold(name, uid, row)).map(({ uid }) => uid);
  otherTabs?.postMessage([...new Set(rows.map(({ name }) => name))]);
  changes.dispatchEvent(new CustomEvent("written", { detail: rows }));
  if (writeFailed || typedElsewhere.length) {
    writeFailed = false;
    announce({ typedElsewhere });
  }
}

export function announce(detail = {}) {
  notes.set("unsent", unsent().length);
  changes.dispatchEvent(new CustomEvent("change", { detail }));
}

/** `change` gets the row, or nothing if there is none, and returns it anew, or nothing to remove it. It may be called again. */
export function update(name, uid, change) {
  if (!isRead) throw new Error("The store has not been read.");
  unwritten = [...unwritten, [name, uid, change]];
  const row = change(held[name].get(uid));
  if (row) held[name].set(uid, row);
  else held[name].delete(uid);
  announce();
  return inTurn(write);
}

export const put = (name, row) => update(name, row.uid, () => row);
export const remove = (name, uid) => update(name, uid, () => undefined);
export const amend = (name, uid, changed) => update(name, uid, (row) => row && { ...row, ...changed });

export const byTime = (one, other) => (one.begunAt < other.begunAt ? -1 : Number(one.begunAt > other.begunAt));
export const cannotWrite = () => writeFailed;
export const writeAgain = () => inTurn(write);
export const kit = () => held.kit.get("kit");
export const sheets = () => [...held.sheets.values()].sort(byTime);
export const unsentPhotos = () => [...held.photos.values()].filter((photo) => !photo.sent);
export const photosOf = (sheet) => unsentPhotos().filter((photo) => photo.sheet === sheet.uid);
export const hasNews = (sheet) => sheet.edits > sheet.sentEdits;

export function unsent() {
  const withPhotos = new Set(unsentPhotos().map((photo) => photo.sheet));
  return [...held.sheets.values()].filter((sheet) => hasNews(sheet) || withPhotos.has(sheet.uid)).sort(byTime);
}

/** A version 4 UUID. crypto.randomUUID is missing on plain HTTP. */
export function newId() {
  const hex = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20)}`;
}

// A read that fails here is made up for before the next send.
otherTabs?.addEventListener("message", ({ data }) => isRead && load(data.filter((name) => STORES.includes(name))).catch(() => {}));
