// A table's row is pinned on a plan that opens under it. One is open at a time.
import { PIN_COLUMNS, pinIn } from "./lots.js";
import { pinOnPlan } from "./pin.js";

const prefixOf = (row) => `row-${row.dataset.row}-`;

/** The pins of the other rows on this row's lift. */
function otherRows(form, row) {
  const liftOf = (each) => (form.elements[`${prefixOf(each)}lift`].value || form.elements.lift.value).trim();
  const others = [...form.querySelectorAll(".test-row")].filter((each) => each !== row && liftOf(each) === liftOf(row));
  return others.map((each) => ({ pin: pinIn(form, prefixOf(each)) }));
}

/** Gives the row its button. The row is in the form already, and has the hidden fields of a pin. */
export function pinRow(form, row, plans, { source, lots, earlier = () => otherRows(form, row) }) {
  const [{ area }, prefix] = [form.elements, prefixOf(row)];
  if (!area || !form.elements[`${prefix}plan`]) return;
  const opener = Object.assign(document.createElement("button"), { type: "button" });
  const place = Object.assign(document.createElement("div"), { className: "row-plan", hidden: true });
  const intoView = () => place.scrollIntoView({ block: "nearest" });
  let draw;

  function show() {
    const words = place.hidden ? (pinIn(form, prefix) ? "Move pin" : "Pin") : "Close plan";
    if (opener.textContent !== words) opener.textContent = words;
    opener.ariaLabel = `Row ${row.dataset.row}, ${words}`;
    opener.ariaExpanded = String(!place.hidden);
    opener.hidden = !plans.some((plan) => plan.area === area.value);
  }

  opener.className = "btn btn-outline-primary pin-row";
  opener.addEventListener("click", () => {
    for (const other of form.querySelectorAll('.pin-row[aria-expanded="true"]')) if (other !== opener) other.click();
    place.hidden = !place.hidden;
    draw ??= pinOnPlan(form, plans, source, { prefix, into: place, lots, earlier });
    draw();
    show();
    if (!place.hidden) intoView();
  });
  place.addEventListener("load", () => requestAnimationFrame(intoView), { capture: true });
  area.addEventListener("input", () => {
    for (const name of PIN_COLUMNS) form.elements[prefix + name].value = "";
    place.hidden = true;
    show();
  });
  row.querySelector(".station").before(opener);
  row.querySelector(".fields").after(place);
  show();
}
