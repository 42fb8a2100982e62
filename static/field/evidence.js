// Where the hole was, and what it looked like: GPS position and photos.
import { button, h } from "./dom.js";
import { icon } from "./icons.js";
import * as store from "./store.js";

const LONGEST_SIDE = 1600;

export function positionButton(form) {
  const say = h("span.hint", { role: "status" });
  const found = ({ coords }) => {
    const figures = { latitude: coords.latitude.toFixed(6), longitude: coords.longitude.toFixed(6) };
    for (const [name, value] of Object.entries(figures)) form.elements[name].value = value;
    form.elements.latitude.dispatchEvent(new Event("input", { bubbles: true }));
    say.textContent = `Good to about ${Math.round(coords.accuracy)} m.`;
  };
  const locate = () => {
    say.textContent = "Finding the position…";
    const failed = () => (say.textContent = window.isSecureContext ? "No position. Allow this app to use the location, and try again in the open." : "GPS needs an HTTPS address.");
    navigator.geolocation.getCurrentPosition(found, failed, { enableHighAccuracy: true, timeout: 30_000 });
  };
  return h("div.actions", {}, h("button.btn.btn-outline-primary", { type: "button", click: locate, "data-start": true }, icon("locate-fixed"), "Use GPS"), say);
}

async function shrink(file) {
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
  const canvas = h("canvas", { width: Math.max(1, Math.round(picture.width * scale)), height: Math.max(1, Math.round(picture.height * scale)) });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  return (await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.8))).arrayBuffer();
}

/** `keep` stores the sheet, so that a photo is never left without one. */
export function photoBlock(sheet, keep) {
  const shelf = h("div.photos");
  const say = h("span.hint", { role: "status" });
  const show = () =>
    shelf.replaceChildren(...store.photosOf(sheet).map((photo) =>
      h("figure", {},
        h("img", { src: URL.createObjectURL(new Blob([photo.bytes], { type: "image/jpeg" })), alt: "Photo, not yet sent", load: ({ target }) => URL.revokeObjectURL(target.src) }),
        h("input.form-control", { value: photo.caption ?? "", maxlength: "200", placeholder: "Caption", "aria-label": "Caption", input: ({ target }) => store.amend("photos", photo.uid, { caption: target.value }) }),
        photo.trouble && h("span.message.error", {}, photo.trouble),
        button("Remove", () => store.remove("photos", photo.uid).then(show)))));
  const add = async ({ target }) => {
    say.textContent = "";
    for (const file of target.files) {
      try {
        keep();
        const bytes = await shrink(file);
        await store.put("photos", { uid: store.newId(), sheet: sheet.uid, bytes });
      } catch {
        say.textContent = `${file.name} is not a picture that this tablet can read.`;
      }
    }
    target.value = "";
    show();
  };
  const chooser = h("input", { type: "file", accept: "image/*", multiple: true, hidden: true, change: add });
  show();
  return [button([icon("camera"), "Add a photo"], () => chooser.click()), chooser, say, shelf];
}
