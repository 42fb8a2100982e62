// The photos of the curves' soils, under the choice of curve. A tap on one chooses its curve.
import { h, set } from "./dom.js";
import { planSource } from "./plans.js";

function photoButton(select, { key, label, photo }) {
  // The app's own fetch keeps the photo for use with no signal. One that it has not got yet is left out.
  const picture = h("img", { alt: "", error: () => picture.remove() });
  planSource(photo).then((source) => set(picture, "src", source));
  const choose = () => {
    select.value = key;
    for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, { bubbles: true }));
  };
  const caption = label.split(" · ").slice(0, 2).join(" · ");
  return h("button", { type: "button", value: key, click: choose }, picture, h("span", {}, caption));
}

/** Shows those of `curves` that the list offers and that have a photo. */
export function showSoilPhotos(select, curves) {
  const shown = [...select.options].flatMap(({ value }) => curves.filter(({ key, photo }) => photo && key === value));
  const line = select.closest(".line");
  const keys = shown.map(({ key, photo }) => `${key} ${photo}`).join(" ");
  if ((line.dataset.photos ?? "") !== keys) {
    line.dataset.photos = keys;
    line.querySelector(".soil-photos")?.remove();
    const buttons = shown.map((curve) => photoButton(select, curve));
    if (buttons.length > 0) line.append(h("div.soil-photos", { role: "group", "aria-label": "Soil photos" }, buttons));
  }
  for (const button of line.querySelectorAll(".soil-photos button")) {
    set(button, "ariaPressed", String(button.value === select.value));
  }
}
