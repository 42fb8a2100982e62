// Sends sheets and photos, and fetches the kit. It runs while the app is open: iPads have no Background Sync.
import { deviceUser } from "../js/device.js";
import { afterHeld, afterSend } from "./answers.js";
import { Halt, ask } from "./asking.js";
import { work } from "./basis.js";
import { shownFor } from "./results.js";
import { fieldsOf, inOrder, needs, newSend } from "./sends.js";
import { formOf, fromServer } from "./sheets.js";
import * as store from "./store.js";

const KIT_FRESH_MS = 5 * 60_000;
const PHOTOS_KEPT_MS = 3 * 24 * 3600_000;
const ASKED_AT_ONCE = 100;

/** `link` is `unknown`, `connected`, `no-signal`, `signed-out` or `server-fault`. `editing`, a sheet or a table, is held back. */
export const state = { link: "unknown", editing: null, sendingPhotos: null };
let [running, again, kitAt] = [null, false, 0];

const all = store.held.sheets;
const isHeld = (sheet) => Boolean(state.editing) && [sheet.uid, sheet.table].includes(state.editing);
const alone = (name, job) => navigator.locks?.request(`hardpan-${name}-${store.user}`, job) ?? job();

/** Notes the result of a sheet that was not submitted as it stands, before a newer kit changes what the tablet calculates. */
function noteShown(sheet) {
  if (!store.hasNews(sheet) || !formOf(sheet) || sheet.shown?.entry === JSON.stringify(sheet.entry)) return;
  try {
    const shown = shownFor(sheet, work(sheet));
    store.update("sheets", sheet.uid, (row) => (row?.edits === sheet.edits ? { ...row, shown } : row));
  } catch {
    // A sheet that cannot be calculated here must still be sent.
  }
}

async function sendSheet(sheet, opening) {
  noteShown(sheet);
  // A send whose answer never came is repeated, so that the server knows it again.
  const sending = sheet.sending ?? newSend(sheet, all, opening);
  await store.amend("sheets", sheet.uid, { sending });
  const answer = await ask(`sheets/${sheet.uid}/`, fieldsOf(sheet, sending));
  const held = isHeld(sheet);
  await store.update("sheets", sheet.uid, (row) => afterSend(row, sending, answer, held));
  const now = all.get(sheet.uid);
  again ||= Boolean(now && store.hasNews(now) && !now.trouble && !sending.opening);
  // Tests take their figures from it.
  if (answer.outcome === "saved" && ["curve", "calibration", "sample"].includes(formOf(sheet)?.family)) [kitAt, again] = [0, true];
}

async function sendSheets() {
  let fault = null;
  for (const { uid, opening } of inOrder(all)) {
    const sheet = all.get(uid);
    if (!sheet || isHeld(sheet) || sheet.trouble || !store.hasNews(sheet)) continue;
    if (!sheet.sending && needs(sheet, all, opening).some((each) => !all.get(each).server)) continue;
    try {
      await sendSheet(sheet, opening);
    } catch (problem) {
      // One sheet that the server chokes on must not hold up the rest.
      if (problem.message !== "server-fault") throw problem;
      fault = problem;
    }
  }
  if (fault) throw fault;
}

/** Apart from the sheets, which never wait for a photo. One that fails goes again after the next round. */
async function sendPhotos() {
  for (const { uid } of store.unsentPhotos()) {
    const photo = store.held.photos.get(uid);
    if (!photo || photo.sent || photo.trouble || !all.get(photo.sheet)?.server || isHeld(all.get(photo.sheet))) continue;
    const answer = await ask(`sheets/${photo.sheet}/photos/`, { file: new File([photo.bytes], "photo.jpg", { type: "image/jpeg" }), caption: photo.caption ?? "" }).catch(() => null);
    if (answer?.outcome === "saved") await store.amend("photos", uid, { sent: answer.photo, sentAt: Date.now() });
    else if (answer && answer.status !== 404) await store.amend("photos", uid, { trouble: answer.message });
  }
}

/** Brings each sent sheet up to date, and finds those that a restored server has lost. */
async function checkHeld(sheets) {
  const asked = sheets.map(({ uid, version, trail = [] }) => [uid, { version, sends: trail.map(({ send }) => send) }]);
  const sentPhotos = [...store.held.photos.values()].filter((photo) => photo.sent);
  const answer = await ask("held/", { sheets: JSON.stringify(Object.fromEntries(asked)) });
  if (answer.outcome !== "held") throw new Halt("server-fault");
  const written = sheets.flatMap(({ uid, version }) => {
    const [found, sheet] = [answer.sheets[uid], all.get(uid)];
    const photos = sentPhotos.filter((photo) => photo.sheet === uid).flatMap((photo) => {
      if (!found || (found.visible && !found.photos.includes(photo.sent))) return store.amend("photos", photo.uid, { sent: null });
      return Date.now() - photo.sentAt > PHOTOS_KEPT_MS ? store.remove("photos", photo.uid) : [];
    });
    const isBusy = sheet && (isHeld(sheet) || store.photosOf(sheet).length > 0);
    const change = (row) => afterHeld(row, version, found, isBusy);
    return change(sheet) === sheet ? photos : [...photos, store.update("sheets", uid, change)];
  });
  await Promise.all(written);
}

async function fetchKit() {
  const kit = await ask("kit/");
  if (kit.user?.uid !== store.user) throw new Halt("signed-out");
  const sent = store.sheets().filter((sheet) => sheet.server);
  for (let start = 0; start < sent.length; start += ASKED_AT_ONCE) await checkHeld(sent.slice(start, start + ASKED_AT_ONCE));
  await Promise.all(kit.drafts.filter(({ uid }) => !all.has(uid)).map((draft) => store.update("sheets", draft.uid, (row) => row ?? fromServer(draft))));
  for (const photo of [...store.held.photos.values()]) if (photo.sent && !all.has(photo.sheet)) await store.remove("photos", photo.uid);
  // An unsent sheet must still open after its project is closed or taken away.
  const needed = (project) => !kit.projects.some(({ id }) => id === project.id) && store.unsent().some((sheet) => sheet.project === project.id);
  const left = (store.kit()?.projects ?? []).filter(needed).map((project) => ({ ...project, closed: true }));
  const [apparatus, checks] = ["apparatus", "check_forms"].map((name) => ({ ...store.kit()?.[name], ...kit[name] }));
  store.unsent().forEach(noteShown);
  await store.put("kit", { ...kit, uid: "kit", drafts: [], apparatus, check_forms: checks, projects: [...kit.projects, ...left], fetchedAt: Date.now() });
  kitAt = Date.now();
}

async function round() {
  await store.writeAgain();
  // Another tab may have typed or sent while this one slept. If the store has since failed, what is in memory still goes.
  await store.load(["sheets"]).catch(() => {});
  // The kit comes first after any break: it brings the token that a send needs.
  if (state.link !== "connected" || Date.now() - kitAt > KIT_FRESH_MS) await fetchKit();
  await sendSheets();
}

/** Resolves when the sheets are sent, or cannot be. */
export function sync({ fresh = false } = {}) {
  if (fresh) kitAt = 0;
  again = true;
  running ??= (async () => {
    while (again && deviceUser() === store.user) {
      again = false;
      try {
        await alone("sync", round);
        state.link = "connected";
      } catch (problem) {
        state.link = problem instanceof Halt ? problem.message : "server-fault";
      }
      if (["connected", "server-fault"].includes(state.link) && store.unsentPhotos().length) {
        state.sendingPhotos ??= alone("photos", sendPhotos).finally(() => ((state.sendingPhotos = null), store.announce()));
      }
      store.announce();
    }
  })().finally(() => (running = null));
  return running;
}
