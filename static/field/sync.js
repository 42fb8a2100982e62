// Sends sheets and photos, and fetches the kit. It runs while the app is open: iPads have no Background Sync.
import { cookie, deviceUser } from "../js/device.js";
import { fromServer, isOpen } from "./sheets.js";
import * as store from "./store.js";

const TIMEOUT_MS = 45_000;
const KIT_FRESH_MS = 5 * 60_000;
const SENT_KEPT_MS = 2 * 24 * 3600_000;

/** `link` is `unknown`, `connected`, `no-signal`, `signed-out` or `server-fault`. `editing` is held back from sending. */
export const state = { link: "unknown", editing: null };
let running = null;
let again = false;
let kitAt = 0;

class Halt extends Error {}

async function ask(path, fields) {
  const options = { redirect: "manual", headers: { "X-CSRFToken": cookie("csrftoken"), "X-Hardpan-User": store.user } };
  if (fields) {
    Object.assign(options, { method: "POST", body: new FormData() });
    for (const [name, value] of Object.entries(fields)) options.body.append(name, value);
  }
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), TIMEOUT_MS);
  try {
    const response = await fetch(path, { ...options, signal: stop.signal });
    if (response.type === "opaqueredirect" || [403, 409].includes(response.status)) throw new Halt("signed-out");
    if (response.status >= 500) throw new Halt("server-fault");
    return response.ok ? await response.json() : { outcome: "refused", message: `The server answered ${response.status}.` };
  } catch (problem) {
    throw problem instanceof Halt ? problem : new Halt("no-signal");
  } finally {
    clearTimeout(timer);
  }
}

const latest = (sheet) => store.held.sheets.get(sheet.uid);

async function sendSheet(sheet) {
  // A send whose answer never came is repeated, so the server knows it again. If corrected since, it submits nothing.
  const sending = sheet.sending ?? { send: store.newId(), edits: sheet.edits, version: sheet.version, submit: sheet.submit, entry: JSON.stringify(sheet.entry), failed_entry: sheet.failed?.entry ?? "" };
  await store.put("sheets", { ...sheet, sending });
  const answer = await ask(`sheets/${sheet.uid}/`, { ...sending, submit: sending.submit && sending.edits === sheet.edits, kind: sheet.kind, project: sheet.project, retest: sheet.retest, begun_at: sheet.begunAt });
  if (!latest(sheet)) return;
  const now = { ...latest(sheet), sending: null };
  if (answer.outcome === "saved" && now.failed?.entry === sending.failed_entry) now.failed = null;
  const typedSince = now.edits > sending.edits;
  if (answer.outcome !== "saved") {
    await store.put("sheets", { ...now, trouble: typedSince ? null : answer });
  } else if (typedSince || state.editing === sheet.uid) {
    await store.put("sheets", { ...now, version: answer.version, sentEdits: sending.edits, server: answer.server, submit: typedSince && now.submit, sentAt: Date.now() });
  } else {
    await store.put("sheets", { ...fromServer(answer.server, now), message: answer.message, sentAt: Date.now() });
  }
  again ||= typedSince;
}

async function sendPhoto(photo) {
  const answer = await ask(`sheets/${photo.sheet}/photos/`, { file: new File([photo.bytes], "photo.jpg", { type: "image/jpeg" }) });
  if (answer.outcome === "saved") await store.remove("photos", photo.uid);
  else await store.put("photos", { ...photo, trouble: answer.message });
}

async function fetchKit() {
  const kit = await ask("kit/");
  if (kit.user?.uid !== store.user) throw new Halt("signed-out");
  const drafts = new Map(kit.drafts.map((draft) => [draft.uid, draft]));
  const busy = (sheet) => store.hasNews(sheet) || store.photosOf(sheet).length || state.editing === sheet.uid;
  for (const sheet of store.sheets().map(latest)) {
    const gone = !drafts.has(sheet.uid) && (isOpen(sheet) || Date.now() - sheet.sentAt > SENT_KEPT_MS);
    if (gone && !busy(latest(sheet))) await store.remove("sheets", sheet.uid);
  }
  for (const draft of drafts.values()) {
    const mine = latest(draft);
    const differs = JSON.stringify(mine?.server) !== JSON.stringify(draft) || mine.version !== draft.version;
    if (!mine || (differs && !busy(mine))) await store.put("sheets", fromServer(draft, mine));
  }
  // An unsent sheet must still open after its project is closed or taken away.
  const needed = (project) => !kit.projects.some(({ id }) => id === project.id) && store.unsent().some((sheet) => sheet.project === project.id);
  const left = (store.kit()?.projects ?? []).filter(needed).map((project) => ({ ...project, closed: true }));
  const apparatus = { ...store.kit()?.apparatus, ...kit.apparatus };
  await store.put("kit", { ...kit, uid: "kit", drafts: [], apparatus, projects: [...kit.projects, ...left], fetchedAt: Date.now() });
  kitAt = Date.now();
}

async function round() {
  await store.writeAgain();
  // The kit comes first after any break: it brings the token that a send needs.
  if (state.link !== "connected" || Date.now() - kitAt > KIT_FRESH_MS) await fetchKit();
  let fault = null;
  for (const listed of store.unsent()) {
    try {
      const sheet = latest(listed);
      if (!sheet || state.editing === sheet.uid) continue;
      const failed = store.held.sheets.get(sheet.retest);
      if (failed && !failed.server) continue;
      if (store.hasNews(sheet) && !sheet.trouble) await sendSheet(sheet);
      if (!latest(sheet)?.server) continue;
      for (const photo of store.photosOf(sheet)) if (!photo.trouble) await sendPhoto(photo);
    } catch (problem) {
      // One sheet that the server chokes on must not hold up the rest.
      if (problem.message !== "server-fault") throw problem;
      fault = problem;
    }
  }
  if (fault) throw fault;
}

export function sync({ fresh = false } = {}) {
  if (fresh) kitAt = 0;
  again = true;
  running ??= (async () => {
    while (again && deviceUser() === store.user) {
      again = false;
      try {
        await (navigator.locks?.request(`hardpan-sync-${store.user}`, round) ?? round());
        state.link = "connected";
      } catch (problem) {
        state.link = problem instanceof Halt ? problem.message : "server-fault";
      }
      store.changes.dispatchEvent(new CustomEvent("change", { detail: {} }));
    }
  })().finally(() => (running = null));
  return running;
}
