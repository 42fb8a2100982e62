// Outlining an area's lots on its plan. Each lot's outline is kept in a hidden field of the form.
import { bounds, isNear, read, SHAPES, snapped, within, write } from "./outline-shapes.js";
import { svg } from "./svg.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SNAP_PX = { mouse: 6, finger: 12 };
const DRAG_PX = 12;
const LEAST_PCT = 0.2;

const part = (id) => document.getElementById(id);
const [form, plan, view, first, last] = ["outlining", "plan", "view", "first", "last"].map(part);
const { lots, others, mostCorners } = JSON.parse(part("outlines").textContent);
const extent = [plan.viewBox.baseVal.width, plan.viewBox.baseVal.height];
const fields = lots.map((lot) => form.elements[lot.field]);
const undone = [];
let corners = [];
let cursor = null;
let pressed = null;
let isLeaving = false;
// Once the last lot is outlined none is chosen, so that a stray tap changes nothing.
const chosen = () => first.selectedIndex - 1;
const shape = () => SHAPES[part("shape").value];
const count = () => (shape().isRun ? Math.abs(last.selectedIndex - chosen()) + 1 : 1);
const inRun = (step) => chosen() + step * (last.selectedIndex < chosen() ? -1 : 1);
const outlineOf = (index) => read(fields[index]?.value ?? "");
const onPlan = (corner) => corner.map((each, axis) => (each * extent[axis]) / 100);
const perPixel = () => 1 / plan.getScreenCTM().a;
const reachOf = (pixels) => extent.map((length) => (100 * pixels * perPixel()) / length);

function drawn(outline, name = "", className = "") {
  if (!outline.length || !outline.flat().every(Number.isFinite)) return [];
  const [x, y] = onPlan(bounds(outline).middle);
  const polygon = svg("polygon", { points: outline.map(onPlan).join(" "), class: className });
  return [polygon, svg("text", { x, y, "font-size": 15 * perPixel() }, name)];
}

function drawSketch() {
  const points = cursor && corners.length ? [...corners, cursor] : corners;
  const isWhole = points.length === shape().corners;
  const outlines = isWhole ? shape().outlines(points, count()) : [points];
  const arm = 9 * perPixel();
  const cross = ([x, y]) => svg("path", { d: `M${x - arm} ${y} h${2 * arm} M${x} ${y - arm} v${2 * arm}` });
  part("sketch").replaceChildren(
    ...outlines.flatMap((outline, step) => drawn(outline, isWhole ? lots[inRun(step)].name : "")),
    ...[...corners, ...(cursor ? [cursor] : [])].map(onPlan).map(cross),
  );
}

function draw(problem = "") {
  const done = fields.filter((field) => field.value).length;
  part("saved").replaceChildren(
    ...others.flatMap((outline) => drawn(outline, "", "other")),
    ...lots.flatMap((lot, index) => drawn(outlineOf(index), lot.name, index === chosen() ? "chosen" : "")),
  );
  lots.forEach((lot, index) => {
    first.options[index + 1].text = fields[index].value ? `${lot.label} ✓` : lot.label;
  });
  const prompts =
    chosen() < 0
      ? ["Every lot is outlined. Save, or choose a lot to outline it again."]
      : shape().prompts(lots[chosen()].label, lots[last.selectedIndex].label);
  part("prompt").textContent = `${problem} ${prompts[corners.length] ?? prompts[0]}`.trim();
  part("count").textContent = `${done} of ${lots.length} outlined`;
  last.parentElement.hidden = !shape().isRun;
  part("finish").hidden = shape() !== SHAPES.any;
  part("finish").disabled = corners.length < 3;
  part("undo").disabled = !corners.length && !undone.length;
  part("remove").disabled = !fields[chosen()]?.value;
  drawSketch();
}

/** Moves on to the next lot that has no outline, and offers a run as long as the last. */
function moveOn(from, length) {
  const waiting = [...fields.keys()].filter((index) => !fields[index].value);
  first.selectedIndex = (waiting.find((index) => index >= from) ?? waiting[0] ?? -1) + 1;
  last.selectedIndex = Math.max(0, Math.min(chosen() + length, lots.length) - 1);
}

function change(act) {
  undone.push({ values: fields.map((field) => field.value), from: first.selectedIndex, to: last.selectedIndex });
  act();
  corners = [];
  draw();
}

function finish() {
  const outlines = shape().outlines(corners, count());
  if (outlines.some((outline) => Math.min(...bounds(outline).size) < LEAST_PCT)) {
    corners = [];
    return draw("That is too narrow to be a lot.");
  }
  change(() => {
    outlines.forEach((outline, step) => {
      fields[inRun(step)].value = write(outline);
    });
    moveOn(chosen(), shape().isRun ? count() : lots.length);
  });
}

function setCorner(corner, reach) {
  if (chosen() < 0) return;
  if (shape() === SHAPES.any && corners.length > 2 && isNear(corner, corners[0], reach)) return finish();
  corners.push(corner);
  if (corners.length === Math.min(shape().corners, mostCorners)) finish();
  else draw();
}

function pointed({ clientX, clientY, pointerType }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(plan.getScreenCTM().inverse());
  const point = within([(100 * x) / extent[0], (100 * y) / extent[1]]);
  const reach = reachOf(SNAP_PX[pointerType === "mouse" ? "mouse" : "finger"]);
  // A lot that is being outlined again is not drawn back to where it was.
  const replaced = Array.from({ length: count() }, (_, step) => inRun(step));
  const neighbours = [...fields.keys()].filter((index) => !replaced.includes(index)).map(outlineOf);
  const guides = shape().corners === 2 ? outlineOf(chosen() - 1) : [];
  return [snapped(point, [...neighbours, ...others].flat(), guides, reach), reach];
}

const isDragged = (event) => Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > DRAG_PX;

plan.addEventListener("pointerdown", (event) => {
  pressed = event.isPrimary && event.button === 0 ? event : null;
  plan.setPointerCapture(event.pointerId);
});
plan.addEventListener("pointermove", (event) => {
  [cursor] = pointed(event);
  if (pressed && !corners.length && shape().corners === 2 && isDragged(event)) setCorner(...pointed(pressed));
  else drawSketch();
});
plan.addEventListener("pointerup", (event) => {
  if (event.pointerType !== "mouse") cursor = null;
  if (pressed) setCorner(...pointed(event));
  pressed = null;
});
// The browser has taken the gesture, to slide or zoom the plan.
plan.addEventListener("pointercancel", () => {
  if (pressed && corners.length === 1 && String(corners[0]) === String(pointed(pressed)[0])) corners = [];
  pressed = cursor = null;
  draw();
});
plan.addEventListener("keydown", (event) => {
  const arrow = ARROWS[event.key];
  if (!arrow && !["Enter", " ", "Escape"].includes(event.key)) return;
  event.preventDefault();
  cursor ??= corners.at(-1) ?? [50, 50];
  if (arrow) {
    cursor = within(cursor.map((each, axis) => each + arrow[axis] * (event.shiftKey ? 0.1 : 1)));
    drawSketch();
    if (view.classList.contains("zoomed")) centre();
  } else if (event.key === "Escape") startAgain();
  else setCorner(cursor, [LEAST_PCT, LEAST_PCT]);
});

function centre() {
  const [across, down] = corners.length && !cursor ? corners.at(-1) : (cursor ?? [50, 50]);
  view.scrollTo(
    (view.scrollWidth * across) / 100 - view.clientWidth / 2,
    (view.scrollHeight * down) / 100 - view.clientHeight / 2,
  );
}

function startAgain() {
  corners = [];
  draw();
}

for (const select of [part("shape"), first, last]) select.addEventListener("change", startAgain);
part("finish").addEventListener("click", finish);
part("remove").addEventListener("click", () =>
  change(() => {
    fields[chosen()].value = "";
  }),
);
part("copy")?.addEventListener("click", () =>
  change(() => {
    lots.forEach((lot, index) => {
      fields[index].value ||= write(lot.earlier);
    });
    moveOn(0, lots.length);
  }),
);
part("undo").addEventListener("click", () => {
  if (!corners.pop()) {
    const { values, from, to } = undone.pop();
    values.forEach((value, index) => {
      fields[index].value = value;
    });
    [first.selectedIndex, last.selectedIndex] = [from, to];
  }
  draw();
});
part("zoom").addEventListener("click", ({ target }) => {
  target.textContent = view.classList.toggle("zoomed") ? "Zoom out" : "Zoom in";
  centre();
  draw();
});
form.addEventListener("submit", () => {
  isLeaving = true;
});
addEventListener("beforeunload", (event) => {
  if (!isLeaving && (undone.length || "unsaved" in form.dataset)) event.preventDefault();
});
addEventListener("resize", () => draw());

first.append(new Option("Choose a lot"), ...lots.map((lot) => new Option(lot.label)));
first.options[0].disabled = true;
last.append(...lots.map((lot) => new Option(lot.label)));
moveOn(0, lots.length);
draw();
