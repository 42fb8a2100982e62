// Behaviour that every page shares.
import { confirmSignOut } from "./device.js";
import { follow, isInstalled } from "./files.js";
import { dropSaved } from "./kept-typing.js";

const REPEAT_MS = 4000;
const TO_A_FILE = /\.(pdf|jpg)$|\/file\/$|^\/attachments\//;

document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = event.submitter?.dataset.confirm;
  const repeated = form.method === "post" && Date.now() - Number(form.dataset.sentAt ?? 0) < REPEAT_MS;
  const declined = (question && !confirm(question)) || ("signOut" in form.dataset && !confirmSignOut());
  if (repeated || declined) event.preventDefault();
  else form.dataset.sentAt = Date.now();
});

addEventListener("pageshow", () => {
  for (const form of document.forms) delete form.dataset.sentAt;
});

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.ticks) return;
  for (const box of target.form.querySelectorAll(`input[name="${target.dataset.ticks}"]`)) box.checked = target.checked;
});

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu.contains(target);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (!isInstalled() || link?.origin !== location.origin || !TO_A_FILE.test(link.pathname)) return;
  event.preventDefault();
  follow(link);
});

for (const picture of document.querySelectorAll("img[data-hide-if-missing]")) {
  picture.addEventListener("error", () => (picture.hidden = true));
  picture.hidden = picture.complete && !picture.naturalWidth;
}

// A plot's points lead to their tests. The lists do too, so a keyboard or a screen reader skips these links.
async function overlayLinks(picture) {
  const drawing = await (await fetch(picture.src, { cache: "force-cache" })).text();
  // Only this part is parsed, since the page's policy refuses the styles of the rest.
  const links = drawing.match(/<g id="links">.*<\/g>/)?.[0];
  if (!links) return;
  picture.insertAdjacentHTML("afterend", `<svg ${drawing.match(/viewBox="[^"]*"/)[0]} aria-hidden="true">${links}</svg>`);
}

for (const picture of document.querySelectorAll(".linked-plot img")) {
  // With no signal the picture stays as it is.
  const overlay = () => overlayLinks(picture).catch(() => {});
  if (picture.complete && picture.naturalWidth) overlay();
  else picture.addEventListener("load", overlay);
}

// A page that waits for the background worker.
if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 1500);

for (const message of document.querySelectorAll("[data-saved]")) dropSaved(message.dataset.saved);
