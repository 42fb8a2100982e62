// Starts the field app, and shows the screen that the address names.
import { confirmSignOut, deviceUser, signOutHere } from "../js/device.js";
import { loadMethods } from "./arithmetic/working.js";
import { h } from "./dom.js";
import { editorScreen } from "./editor.js";
import { homeScreen } from "./home.js";
import { keepPlans } from "./plans.js";
import { formOf, startSheet } from "./sheets.js";
import { showStatus, signIn } from "./status.js";
import * as store from "./store.js";
import { state, sync } from "./sync.js";

const RETRY_MS = 15_000;
const screen = document.getElementById("screen");
const device = { startsOffline: false, persistent: false, hasUpdate: false, refresh: () => sync({ fresh: true }) };
const fill = (parts) => h("div", {}, parts);

function sheetNamed([what, key, kind]) {
  if (what === "sheet") return store.held.sheets.get(key);
  if (what === "new") return formOf({ project: Number(key), kind }) && startSheet(Number(key), kind);
  const failed = what === "retest" && (store.held.sheets.get(key) ?? store.kit().failures.find(({ uid }) => uid === key));
  const retest = failed && { project: failed.project, kind: kind ?? failed.kind };
  return retest && formOf(retest) && startSheet(retest.project, retest.kind, failed);
}

function showHome() {
  const waiting = state.link === "unknown" ? "Fetching your projects…" : "Open this page once with a connection, to fetch your projects.";
  const fresh = fill(store.kit() ? homeScreen(device) : [h("h1", {}, "Field"), h("p", {}, waiting)]);
  // Drawing the same page again would swallow a tap that is half made.
  if (screen.dataset.shown === fresh.innerHTML) return;
  screen.dataset.shown = fresh.innerHTML;
  screen.replaceChildren(fresh);
}

function route() {
  const sheet = store.kit() && sheetNamed(location.hash.slice(1).split("/"));
  if (sheet?.server && !formOf(sheet)) return location.replace(sheet.server.url);
  state.editing = sheet && formOf(sheet) ? sheet.uid : null;
  delete screen.dataset.shown;
  if (state.editing) {
    screen.replaceChildren(fill(editorScreen(sheet, () => (location.hash = ""))));
    if (!sheet.edits && !sheet.server) screen.querySelector("input").focus({ preventScroll: true });
  } else {
    showHome();
    sync();
  }
  scrollTo(0, 0);
  refresh();
}

function refresh({ detail } = {}) {
  if (deviceUser() !== store.user) return location.reload();
  if (device.hasUpdate && !state.editing && !store.cannotWrite()) return location.reload();
  if (detail?.typedElsewhere && detail.typedElsewhere === state.editing) return route();
  document.getElementById("lab").textContent = store.kit()?.lab.name ?? "Hardpan";
  document.getElementById("user").textContent = store.kit()?.user.name ?? "Menu";
  showStatus();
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
  document.querySelector(".status").hidden = document.querySelector(".menu").hidden = true;
  screen.replaceChildren(fill([h("h1", {}, "Signed out"), h("p", {}, "Signing in needs a connection. Unsent sheets are kept for whoever made them."), signIn()]));
  if (await fetch("/health/").then((response) => response.ok, () => false)) location.replace(deviceUser() ? "/field/" : "/login/?next=/field/");
}

async function start() {
  await Promise.all([store.load(), loadMethods(document.body.dataset.methods.split(" "))]);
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

if (store.user) start();
else showSignedOut();
