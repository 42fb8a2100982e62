// The entry page. The server works the lines as they are typed; nothing is saved until a button is pressed.
import { cookie } from "./device.js";
import { dropTyping, keepTyping, restoreTyping } from "./kept-typing.js";
import { fillTare, moveOnWithEnter, setOptions, showApplicable, showMessages } from "./worksheet.js";

const form = document.getElementById("sheet");
const tares = JSON.parse(document.getElementById("tares").textContent);
const headline = document.getElementById("headline");
const plot = document.getElementById("plot");
const PAUSE_MS = 120;
const PLOT_PAUSE_MS = 700;
let atRisk = false;
let edits = 0;
let timers = [];

async function preview(withPlot) {
  const asked = edits;
  const body = new FormData(form);
  body.set("action", "preview");
  if (withPlot) body.set("with_plot", "yes");
  let answer;
  try {
    answer = await (await fetch(location.href, { method: "POST", body })).json();
  } catch {
    if (asked === edits) showUnworked();
    return;
  }
  if (asked === edits) show(answer, withPlot, body.get("rows_file")?.size > 0);
}

// Figures from before the last keystroke would be wrong ones.
function showUnworked() {
  for (const output of form.querySelectorAll("output")) output.value = "";
  headline.textContent = "No answer from the server";
  showMessages(document.getElementById("summary"), [
    { level: "warning", message: "The lines cannot be worked: there is no connection, or you are signed out. What you type is kept on this device." },
  ]);
}

function show(answer, withPlot, fromFile) {
  for (const [name, printed] of Object.entries(answer.printed)) {
    const field = document.getElementById(`f-${name}`);
    if (field?.matches("output")) field.value = printed;
    else if (field?.matches("input")) field.placeholder = field.value ? "" : printed;
  }
  for (const line of form.querySelectorAll("[data-line]")) {
    const name = line.dataset.line;
    showMessages(line.querySelector(".messages"), answer.messages[name] ?? []);
    if (line.matches(".number")) line.querySelector(".unit").textContent = answer.symbols[name] ?? "";
    for (const field of line.querySelectorAll("[data-unit]")) field.dataset.unit = answer.units[name];
    if (answer.options[name]) setOptions(form.elements[name], answer.options[name]);
  }
  for (const field of form.querySelectorAll("input, select, textarea")) {
    field.setAttribute("aria-invalid", answer.invalid.includes(field.name));
  }
  for (const [name, text] of Object.entries(fromFile ? answer.pasted : {})) {
    if (answer.invalid.includes(name)) continue;
    form.elements[name].value = text;
    form.elements.rows_file.value = "";
  }
  const summary = document.getElementById("summary");
  delete summary.dataset.shown;
  summary.innerHTML = answer.summary;
  headline.textContent = answer.headline;
  if (withPlot) {
    plot.hidden = !answer.plot;
    if (answer.plot) plot.src = answer.plot;
  }
}

form.addEventListener("input", ({ target }) => {
  edits += 1;
  if (target.matches("textarea") && form.elements.rows_file) form.elements.rows_file.value = "";
  fillTare(form, target, tares);
  atRisk = !keepTyping(form);
  showApplicable(form);
  timers.forEach(clearTimeout);
  timers = [setTimeout(preview, PAUSE_MS, false)];
  if ("plot" in form.dataset) timers.push(setTimeout(preview, PLOT_PAUSE_MS, true));
});

form.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-add-row]")) return;
  const next = form.querySelector("[data-row][hidden]")?.dataset.row;
  for (const cell of form.querySelectorAll(`[data-row="${next}"]`)) cell.hidden = false;
  for (const button of form.querySelectorAll("[data-add-row]")) button.hidden = !form.querySelector("[data-row][hidden]");
});

form.addEventListener("submit", () => (atRisk = false));
// Signing in again in another tab changes the token.
form.addEventListener("formdata", ({ formData }) => {
  if (cookie("csrftoken")) formData.set("csrfmiddlewaretoken", cookie("csrftoken"));
});
addEventListener("beforeunload", (event) => atRisk && event.preventDefault());

// A page that came back refused already holds what was typed.
const refused = "refused" in form.dataset;
const restored = !refused && restoreTyping(form);
if (refused) keepTyping(form);
document.getElementById("restored").hidden = !restored;
document.getElementById("start-over").addEventListener("click", () => {
  dropTyping();
  location.reload();
});
moveOnWithEnter(form);
showApplicable(form);
form.querySelector('[aria-invalid="true"]')?.focus();
if (restored || ("plot" in form.dataset && !refused)) preview("plot" in form.dataset);
