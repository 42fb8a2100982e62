// One tab of the field app with no screen. Its requests wait until the test answers them, or drops them.
import { notes } from "/static/js/device.js";

const waiting = [];
window.fetch = (path, { body, headers }) =>
  new Promise((resolve, reject) => waiting.push({ path, headers, fields: body ? Object.fromEntries(body) : null, resolve, reject }));

const [put, open] = [IDBObjectStore.prototype.put, indexedDB.open.bind(indexedDB)];
let [isFull, failedOpens] = [false, Number(location.hash.slice(1))];
IDBObjectStore.prototype.put = function (row) {
  if (isFull) throw new DOMException("", "QuotaExceededError");
  return put.call(this, row);
};
indexedDB.open = (...asked) => {
  if (failedOpens-- > 0) throw new DOMException("", "UnknownError");
  return open(...asked);
};

const [store, { state, sync }, { change, recoverTyping }, { startSheet }, { loadMethods }] = await Promise.all(
  ["store", "sync", "typing", "starting", "arithmetic/working"].map((name) => import(`/static/field/${name}.js`)),
);
await loadMethods(["ATT-8"]);
while (!(await store.load().then(() => true, () => false)));
recoverTyping();

const settle = async () => {
  await new Promise((resolve) => setTimeout(resolve, 4));
  await store.writeAgain();
};
let running = 0;

window.tab = {
  begin: (entry) => change(startSheet(store.kit().projects[0].id, "ATT-8"), entry).uid,
  type: ([uid, fields, submit]) => store.held.sheets.has(uid) && Boolean(change(store.held.sheets.get(uid), fields, { submit })),
  noted: () => notes.get("typing"),
  hold: (uid) => (state.editing = uid),
  fill: (full) => (isFull = full),
  sync: (fresh) => void (running++, sync({ fresh }).then(() => running--)),
  next: () => settle().then(() => (waiting[0] ? { path: waiting[0].path, headers: waiting[0].headers, fields: waiting[0].fields } : running > 0)),
  answer: (text) => (text ? waiting.shift().resolve(new Response(text)) : waiting.shift().reject(new TypeError("Dropped"))),
  sheets: () => store.load().then(store.sheets),
};
