// What is drawn over a plan besides the test's own pin: the lots' outlines, and the pins of other tests.
import { holdsPin, otherLotAt } from "./lot-at.js";
import { svg } from "./svg.js";

function earlierPin({ pin: [, across, down], failed }) {
  const mark = Object.assign(document.createElement("span"), { className: failed ? "earlier failed" : "earlier" });
  Object.assign(mark.style, { left: `${across}%`, top: `${down}%` });
  return mark;
}

/** Each of `earlier` has a `pin`, and may have `failed`. */
export function showMarks(layer, plan, lots, chosen, earlier) {
  const outlined = lots.filter((lot) => lot.plan === plan);
  const pinned = earlier.filter(({ pin }) => pin?.[0] === plan);
  const shown = JSON.stringify([plan, outlined.map(({ key }) => key), chosen?.key, pinned]);
  if (layer.dataset.shown === shown) return;
  layer.dataset.shown = shown;
  const outlines = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" });
  for (const lot of outlined) {
    outlines.append(svg("polygon", { points: lot.outline.join(" "), class: lot === chosen ? "chosen" : "" }));
  }
  layer.replaceChildren(outlines, ...pinned.map(earlierPin));
}

/** What to say under a plan that has this pin on it, and whether that is a warning. */
export function pinWords(lots, chosen, pin) {
  const other = chosen && otherLotAt(lots, chosen, pin);
  if (other) return [`The pin lies in ${other.label}, but this test names ${chosen.label}.`, true];
  return [`Pinned${chosen && holdsPin(chosen, pin) ? ` in ${chosen.label}` : ""}. Tap again to move it.`, false];
}
