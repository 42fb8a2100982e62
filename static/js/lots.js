// Keeps a test's lot in step with its work area and its pin, on a sheet or in a table's rows, at the desk or on the tablet.
import { lotAt, lotChoices, lotsIn, pinOf } from "./lot-at.js";
import { setOptions } from "./worksheet.js";

const LOT = 'select:is([name="lot"], [name$="-lot"])';
export const PIN_COLUMNS = ["plan", "pin_x", "pin_y"];

/** `prefix` starts the names of one row's fields. */
export const pinIn = (form, prefix = "") =>
  pinOf(Object.fromEntries(PIN_COLUMNS.map((name) => [name, form.elements[prefix + name]?.value])));

/** Enter passes over the list where a station would give the lot. */
export function offerLots(select, lots, area) {
  const choices = lotChoices(lots, area, select.value);
  setOptions(select, choices);
  select.closest("label, .line").hidden = !choices.length;
  select.toggleAttribute("data-rare", !lotsIn(lots, area).some((lot) => !lot.stations));
}

function pickArea(area, lot) {
  if (area.value || !lot) return;
  area.value = lot.area;
  for (const name of ["input", "change"]) area.dispatchEvent(new Event(name, { bubbles: true }));
  // What the change of area has cleared is said beside it, which may be folded away.
  const fold = area.closest("details");
  if (fold?.querySelector(".message.warning")) fold.open = true;
}

/** Each change is made before the form's own listeners hear of the input, so they store it with that. */
export function followLots(form, lots) {
  const { area } = form.elements;
  if (!area) return;
  const pickedByPin = new Set();
  const lotOf = (select) => lots.find(({ key }) => key === select.value);
  const offerAll = () => {
    for (const select of form.querySelectorAll(LOT)) offerLots(select, lots, area.value);
  };

  function followPin(prefix) {
    const select = form.elements[`${prefix}lot`];
    if (!select || (select.value && !pickedByPin.has(select))) return;
    select.value = lotAt(lotsIn(lots, area.value), null, pinIn(form, prefix))?.key ?? "";
    pickedByPin.add(select);
  }

  function follow({ target }) {
    if (target.name?.endsWith("pin_y")) followPin(target.name.slice(0, -"pin_y".length));
    if (!target.matches(LOT)) return;
    pickedByPin.delete(target);
    pickArea(area, lotOf(target));
  }

  form.addEventListener("input", follow, { capture: true });
  area.addEventListener("input", () => {
    for (const select of form.querySelectorAll(LOT)) if (lotOf(select)?.area !== area.value) select.value = "";
    offerAll();
  });
  offerAll();
}
