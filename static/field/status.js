// The line at the top that says what is not yet sent, and why.
import { button, h } from "./dom.js";
import { icon } from "./icons.js";
import * as store from "./store.js";
import { state, sync } from "./sync.js";

const WHY = {
  "no-signal": "No signal. Sending resumes by itself.",
  "signed-out": "Your sign-in has run out. Nothing is lost. If you cannot sign in, save your unsent work to a file from the menu.",
  "server-fault": "The server cannot save just now. Hardpan keeps trying; if it lasts, tell the lab's admin.",
};

export const signIn = () => h("a.btn.btn-primary", { href: "/login/?next=/field/" }, "Sign in");

export function showStatus() {
  const unsent = store.unsent();
  const stuck = unsent.filter((sheet) => sheet.trouble || store.photosOf(sheet).some((photo) => photo.trouble)).length;
  const full = store.cannotWrite();
  const sheets = unsent.filter(store.hasNews).length;
  const [number, noun] = sheets ? [sheets, "sheet"] : [store.unsentPhotos().length, "photo"];
  const count = unsent.length ? `${number} ${noun}${number === 1 ? "" : "s"} not yet sent` : "All sent";
  const photos = state.sendingPhotos && store.unsentPhotos().length;
  const why = full
    ? "This tablet cannot store more. Keep this page open until all is sent, and free some space."
    : stuck ? `${stuck} ${stuck === 1 ? "needs" : "need"} your attention.` : WHY[state.link] ?? (photos ? `Sending ${photos === 1 ? "a photo" : `${photos} photos`}. On a weak signal that takes minutes.` : "");
  const action = state.link === "signed-out" && !full ? "sign-in" : unsent.length && !state.editing ? "send" : "";
  const bar = document.getElementById("status");
  document.body.classList.toggle("offline", state.link === "no-signal");
  if (bar.dataset.shown === count + why + action) return;
  bar.dataset.shown = count + why + action;
  bar.parentElement.className = `status ${full || stuck ? "trouble" : unsent.length || why ? "waiting" : ""}`;
  const actions = { "sign-in": signIn, send: () => button("Send now", () => sync({ fresh: true })) };
  const picture = full || stuck ? "triangle-alert" : state.link === "no-signal" ? "cloud-off" : unsent.length ? "cloud-upload" : "circle-check";
  bar.replaceChildren(h("span", {}, icon(picture), count), h("span", {}, why), actions[action]?.() ?? "");
}
