// The entry page of one sheet. Nothing is saved until a button is pressed.
import { keepClearOfBar } from "./clear-of-bar.js";
import { liveForm } from "./live-form.js";
import { followLots } from "./lots.js";
import { pinOnPlan } from "./pin.js";
import { offerStacks } from "./stacks.js";
import { askAgain, fillTare, followPresets, setOptions, showMessages } from "./worksheet.js";

const PLOT_PAUSE_MS = 700;
const form = document.getElementById("sheet");
const { tares, presets, plans = [], lots = [], stacks, ...rules } = JSON.parse(document.getElementById("extras").textContent);
const plot = document.getElementById("plot");
let plotTimer = 0;

function show(answer, sent) {
  document.getElementById("summary").innerHTML = answer?.summary ?? "";
  delete form.dataset.outdated;
  if (!answer) return;
  document.getElementById("headline").innerHTML = answer.result;
  for (const [name, printed] of Object.entries(answer.printed)) {
    const field = document.getElementById(`f-${name}`);
    if (field?.matches("output")) field.value = printed;
    else if (field?.matches("input")) field.placeholder = field.value ? "" : printed;
  }
  for (const line of form.querySelectorAll("[data-line]")) {
    const name = line.dataset.line;
    showMessages(line.querySelector(".messages"), answer.messages[name] ?? []);
    line.toggleAttribute("data-flagged", answer.flagged.includes(name));
    if (line.matches(".number")) line.querySelector(".unit").textContent = answer.symbols[name] ?? "";
    for (const field of line.querySelectorAll("[data-unit]")) field.dataset.unit = answer.units[name];
    if (answer.options[name] && name !== "lot") setOptions(form.elements[name], answer.options[name]);
  }
  for (const field of form.querySelectorAll("input, select, textarea")) {
    field.setAttribute("aria-invalid", answer.invalid.includes(field.name));
  }
  for (const [name, text] of Object.entries(sent.get("rows_file")?.size ? answer.pasted : {})) {
    if (answer.invalid.includes(name)) continue;
    form.elements[name].value = text;
    form.elements[name].dispatchEvent(new Event("input", { bubbles: true }));
  }
  if (sent.has("with_plot")) {
    plot.hidden = !answer.plot;
    if (answer.plot) plot.src = answer.plot;
    delete plot.dataset.outdated;
  }
}

function plotSoon(pause) {
  clearTimeout(plotTimer);
  if ("plot" in form.dataset) plotTimer = setTimeout(() => preview({ with_plot: "yes" }), pause);
}

const filledIn = Object.fromEntries(new FormData(form));
const preview = liveForm(form, show, (field) => {
  if (field.id === "f-pasted") form.elements.rows_file.value = "";
  fillTare(form, field, tares);
  // A peak or a result must not stand beside readings that are newer than it.
  if (!field.closest(".line.notes")) form.dataset.outdated = plot.dataset.outdated = "";
  plotSoon(PLOT_PAUSE_MS);
});
// What a saved sheet or a retest holds was chosen for it, and is no preset.
const isFresh = "fresh" in form.dataset && !new URLSearchParams(location.search).has("retest");
for (const [name, byChoice] of Object.entries(presets)) {
  const chosen = form.elements[name]?.value;
  followPresets(form, name, (key) => byChoice[key], { ...(isFresh && (chosen === filledIn[name] ? filledIn : byChoice[chosen])) });
}
askAgain(form, rules, { ...(isFresh && filledIn) });
followLots(form, lots);
pinOnPlan(form, plans, undefined, { lots });
offerStacks(form, stacks);
keepClearOfBar(form);
if (!("refused" in form.dataset)) plotSoon(0);
