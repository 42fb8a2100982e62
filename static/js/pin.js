// A tap on the work area's plan fills the hidden lines plan, pin_x and pin_y. The desk and the tablet share it.
import { lotsIn } from "./lot-at.js";
import { pinIn } from "./lots.js";
import { pinWords, showMarks } from "./plan-marks.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const make = (tag, className, more = {}) => Object.assign(document.createElement(tag), { className }, more);
const button = (className, more) => make("button", className, { type: "button", ...more });

/**
 * `plans` are oldest first. `source` gives the address from which to show one, and `earlier` the other tests to mark on it.
 * A table's row gives the `prefix` of its fields, and the element to put the plan `into`. Returns the function that draws it.
 */
export function pinOnPlan(form, plans, source = (url) => url, { lots = [], earlier = () => [], prefix = "", into = null } = {}) {
  const { area } = form.elements;
  const [plan, across, down, lot] = ["plan", "pin_x", "pin_y", "lot"].map((name) => form.elements[prefix + name]);
  if (!area || !plan) return;
  const [block, view, tools, hint] = [make("div", "plan"), make("div", "view"), make("div", "tools"), make("span", "hint", { ariaLive: "polite" })];
  const [paper, picture, pin] = [button("paper", { ariaLabel: "Plan. Tap it, or use the arrow keys, to pin the test." }), make("img", "", { alt: "", draggable: false }), make("span", "pin")];
  const [zoom, remove] = [button("btn btn-outline-primary", { textContent: "Zoom in" }), button("btn btn-outline-danger", { textContent: "Remove pin" })];
  const marks = make("span", "marks");
  let shown;

  function draw() {
    if (into?.hidden) return;
    const ofArea = plans.filter((each) => each.area === area.value);
    const pinnedOn = across.value && down.value && ofArea.find(({ key }) => key === plan.value);
    const wanted = pinnedOn || ofArea.at(-1);
    if (wanted && wanted !== shown) {
      view.hidden = zoom.hidden = true;
      Promise.resolve(source(wanted.url)).then((url) => wanted === shown && (picture.src = url));
    }
    shown = wanted;
    block.hidden = !shown;
    pin.hidden = remove.hidden = !pinnedOn;
    Object.assign(pin.style, { left: `${across.value}%`, top: `${down.value}%` });
    const own = lotsIn(lots, area.value);
    const chosen = own.find(({ key }) => key === lot?.value);
    if (shown) showMarks(marks, shown.key, own, chosen, earlier());
    const [words, warns] = view.hidden ? ["The plan shows when there is a connection."] : pinnedOn ? pinWords(own, chosen, pinIn(form, prefix)) : ["Tap the plan where you tested."];
    if (hint.textContent !== words) hint.textContent = words;
    hint.classList.toggle("lacks", Boolean(warns));
  }

  function set(...percents) {
    [across.value, down.value] = [0, 1].map((index) => (percents.length ? Math.min(100, Math.max(0, percents[index])).toFixed(1) : ""));
    plan.value = percents.length ? shown.key : "";
    down.dispatchEvent(new Event("input", { bubbles: true }));
  }

  const nudge = ([right, lower]) => set(Number(across.value || 50) + right, Number(down.value || 50) + lower);
  paper.addEventListener("click", ({ clientX, clientY, detail }) => {
    const { left, top, width, height } = picture.getBoundingClientRect();
    if (detail) set((100 * (clientX - left)) / width, (100 * (clientY - top)) / height);
    else nudge([0, 0]);
  });
  paper.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    nudge(ARROWS[event.key]);
  });
  zoom.addEventListener("click", () => {
    zoom.textContent = view.classList.toggle("zoomed") ? "Zoom out" : "Zoom in";
    view.scrollTo((paper.offsetWidth * (across.value || 50)) / 100 - view.clientWidth / 2, (paper.offsetHeight * (down.value || 50)) / 100 - view.clientHeight / 2);
  });
  picture.addEventListener("load", () => {
    view.hidden = zoom.hidden = false;
    draw();
  });
  remove.addEventListener("click", () => set());
  area.addEventListener("input", () => (plan.value = across.value = down.value = ""));
  form.addEventListener("input", draw);

  paper.append(picture, marks, pin);
  view.append(paper);
  tools.append(hint, remove, zoom);
  block.append(view, tools);
  if (into) into.append(block);
  else plan.closest(".line").before(block);
  draw();
  return draw;
}
