// Starts the field app, and shows the screen that the address names.
import { confirmSignOut, deviceUser, signOutHere } from "../js/device.js";
import { isInstalled, isReachable } from "../js/files.js";
import { loadMethods } from "./arithmetic/working.js";
import { showChangedLine } from "./changed.js";
import { button, h } from "./dom.js";
import { editorScreen } from "./editor.js";
import { homeScreen } from "./home.js";
import { keepPlans } from "./plans.js";
import { saveUnsentWork } from "./rescue.js";
import { formOf, isOpen } from "./sheets.js";
import { startSheet } from "./starting.js";
import { showStatus, signIn } from "./status.js";
import * as store from "./store.js";
import { state, sync } from "./sync.js";
import { tableScreen } from "./table.js";
import { recoverTyping } from "./typing.js";

const RETRY_MS = 15_000;
const OWN_STORAGE = "This home-screen app has its own storage, apart from the browser's, and needs its own sign-in.";
const screen = document.getElementById("screen");
const device = { startsOffline: false, persistent: false, hasUpdate: false, refresh: () => sync({ fresh: true }) };
const fill = (parts) => h("div", {}, parts);

function sheetNamed([what, key, kind, area, lot, lift]) {
  if (what === "sheet") return store.held.sheets.get(key);
  if (what === "new") return formOf({ project: Number(key), kind }) && startSheet(Number(key), kind, { at: area && { area, lot, lift } });
  if (what === "check") return formOf({ kind: key }) && startSheet(null, key, { asked: { item: kind } });
  const failed = what === "retest" && (store.held.sheets.get(key) ?? store.kit().failures.find(({ uid }) => uid === key));
  const retest = failed && { project: failed.project, kind: kind ?? failed.kind };
  return retest && formOf(retest) && startSheet(retest.project, retest.kind, { failed });
}

/** The app's own icon stays until the lab's logo has arrived, which with no signal it may not. */
function showLogo(address) {
  const shown = document.querySelector(".brand img");
  if (!address || shown.dataset.logo === address) return;
  const logo = h("img", { alt: "", src: address });
  shown.dataset.logo = logo.dataset.logo = address;
  logo.addEventListener("load", () => shown.replaceWith(logo));
}

function showHome() {
  const waiting = state.link === "unknown" ? "Fetching your projects…" : "Open this page once with a connection, to fetch your projects.";
  const fresh = fill(store.kit() ? homeScreen(device) : [h("h1", {}, "Field"), h("p", {}, waiting)]);
  // Drawing the same page again would swallow a tap that is half made.
  if (screen.dataset.shown === fresh.innerHTML) return;
  screen.dataset.shown = fresh.innerHTML;
  screen.replaceChildren(fresh);
}

/** What the address opens: the id of what is then held back from sending, and its screen. */
function opened([what, ...names]) {
  const toHome = () => (location.hash = "");
  if (what === "table") {
    const [project, kind, id = store.newId()] = [Number(names[0]), ...names.slice(1)];
    history.replaceState(null, "", `#table/${project}/${kind}/${id}`);
    return formOf({ project, kind })?.table_columns?.length > 0 && [id, () => tableScreen(project, kind, id, toHome)];
  }
  const sheet = sheetNamed([what, ...names]);
  if (sheet?.server && !formOf(sheet)) return location.replace(sheet.server.url);
  const served = store.held.sheets.get(sheet?.asked?.test);
  const finish = served && !served.submit && isOpen(served) ? () => (location.hash = `#sheet/${served.uid}`) : toHome;
  return sheet && formOf(sheet) && [sheet.uid, () => editorScreen(sheet, finish), !sheet.edits && !sheet.server];
}

function route() {
  const [what, ...names] = location.hash.slice(1).split("/");
  const [id = null, parts, isFresh] = (store.kit() && opened([what, ...names])) || [];
  state.editing = id;
  document.body.classList.toggle("editing", Boolean(id));
  delete screen.dataset.shown;
  if (id) screen.replaceChildren(fill(parts()));
  else sync();
  // A retest has its place already, so it starts at the readings.
  const grids = [...screen.querySelectorAll(".grid")];
  if (isFresh) grids.at(what === "retest" ? -1 : 0)?.querySelector("input")?.focus({ preventScroll: true });
  scrollTo(0, 0);
  refresh();
}

function refresh({ detail } = {}) {
  if (deviceUser() !== store.user) return location.reload();
  if (device.hasUpdate && !state.editing && !store.cannotWrite()) return location.reload();
  if (state.editing && detail?.typedElsewhere?.some((uid) => [uid, store.held.sheets.get(uid)?.table].includes(state.editing))) return route();
  document.getElementById("lab").textContent = store.kit()?.lab.name ?? "Hardpan";
  showLogo(store.kit()?.logo);
  document.getElementById("user").textContent = store.kit()?.user.name ?? "Menu";
  showStatus();
  showChangedLine(Boolean(state.editing));
  keepPlans();
  if (!state.editing) showHome();
}

async function prepareDevice() {
  navigator.storage?.persist?.().then((granted) => (device.persistent = granted));
  if (!navigator.serviceWorker) return;
  const hadWorker = Boolean(navigator.serviceWorker.controller);
  navigator.serviceWorker.addEventListener("controllerchange", () => {
    device.hasUpdate = hadWorker;
    refresh();
  });
  navigator.serviceWorker.register("worker.js").then((registered) => registered.update()).catch(() => {});
  await navigator.serviceWorker.ready;
  device.startsOffline = true;
  refresh();
}

async function showSignedOut() {
  const words = "Signing in needs a connection. Unsent sheets are kept for whoever made them.";
  document.querySelector(".status").hidden = document.querySelector(".menu").hidden = true;
  screen.replaceChildren(fill([h("h1", {}, "Signed out"), h("p", {}, isInstalled() ? `${OWN_STORAGE} ${words}` : words), h("div.actions", {}, signIn(), button("Save unsent work to a file", saveUnsentWork))]));
  // Someone who cannot sign in comes here for the file.
  if (location.hash !== "#unsent" && (await isReachable())) location.replace(deviceUser() ? "/field/" : "/login/?next=/field/");
}

/** WebKit sometimes fails to open the store, and opens it at the next try. */
async function readStore() {
  for (let tries = 1; !(await store.load().then(() => true, () => false)); tries += 1) {
    const words = "Hardpan cannot open this tablet's storage just now, and keeps trying. Nothing is lost. If it lasts, close the app and open it again.";
    if (tries === 3) screen.replaceChildren(fill([h("h1", {}, "Field"), h("p.message.error", { role: "alert" }, words)]));
    await new Promise((resolve) => setTimeout(resolve, Math.min(100 * 2 ** tries, 3000)));
  }
  recoverTyping();
}

/** A page of the server's would end on the browser's own error page, which an installed app cannot leave. */
async function leaveIfReachable(event) {
  const link = event.target.closest("a[href^='/']");
  if (!link) return;
  event.preventDefault();
  if (await isReachable()) location.assign(link.href);
  else alert("That page needs a connection, and there is none just now.");
}

async function start() {
  await Promise.all([readStore(), loadMethods(document.body.dataset.methods.split(" "))]);
  store.changes.addEventListener("change", refresh);
  addEventListener("hashchange", route);
  addEventListener("online", () => sync());
  addEventListener("beforeunload", (event) => store.cannotWrite() && store.unsent().length && event.preventDefault());
  for (const name of ["visibilitychange", "pageshow"]) addEventListener(name, () => document.hidden || (refresh(), sync()));
  setInterval(sync, RETRY_MS);
  document.getElementById("sign-out").addEventListener("click", () => {
    if (!confirmSignOut(store.unsent().length)) return;
    signOutHere();
    location.reload();
  });
  route();
  sync();
  prepareDevice();
}

document.addEventListener("click", leaveIfReachable);
document.getElementById("save-unsent").addEventListener("click", saveUnsentWork);
if (store.user) start();
else showSignedOut();
