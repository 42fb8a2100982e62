// Many short tests as rows of one table.
import { liveForm } from "./live-form.js";
import { followLots } from "./lots.js";
import { pinRow } from "./row-pins.js";
import { askBeforeChangingRows, takenFromTop } from "./table-top.js";
import { askAgain, followPresets, leaveOffsetsWithRows, showMessages } from "./worksheet.js";

const form = document.getElementById("sheet");

const { presets, corrections, plans, lots = [] } = JSON.parse(document.getElementById("extras").textContent);
const filledIn = Object.fromEntries(new FormData(form));

/** A row's empty field shows what it takes from the top. What the page said of a field there goes when that changes. */
function showShared() {
  for (const field of form.querySelectorAll("[data-row] label:not([data-asked]) input")) field.placeholder = form.elements[field.name.split("-")[2]]?.value ?? "";
  for (const list of form.querySelectorAll("[data-row] label:not([data-asked]) select")) list.options[0].text = takenFromTop(form, list.name.split("-")[2]);
  const now = Object.fromEntries(new FormData(form));
  for (const line of form.querySelectorAll("[data-line]")) line.querySelector(".messages").hidden = now[line.dataset.line] !== filledIn[line.dataset.line];
}

/** A row's own answer was given for its curve, and for the gauge and the area at the top. */
function askRowsAgain({ target }) {
  const [row, column] = [target.closest("[data-row]"), target.name.split("-").at(-1)];
  for (const { answer } of corrections.filter((each) => each.asked_again_by.includes(column))) {
    for (const field of (row ?? form).querySelectorAll(`[data-asked="${answer}"] select`)) {
      if (row || !field.closest("[data-row]").querySelector(`[name$="-${column}"]`)?.value) field.value = "";
    }
  }
}

form.addEventListener("input", showShared);
form.addEventListener("input", askRowsAgain);
liveForm(form, (answer) => {
  for (const row of form.querySelectorAll("[data-row]")) {
    const worked = answer?.[row.dataset.row];
    Object.assign(row.querySelector("output"), { value: worked?.result ?? "", className: worked?.look ?? "" });
    for (const label of answer ? row.querySelectorAll("[data-asked]") : []) label.hidden = !worked?.asks.includes(label.dataset.asked);
    showMessages(row.querySelector(".messages"), worked?.messages ?? []);
    for (const field of row.querySelectorAll("input")) field.setAttribute("aria-invalid", Boolean(worked?.invalid.includes(field.name.split("-")[2])));
  }
});
askBeforeChangingRows(form);
for (const [name, byChoice] of Object.entries(presets)) {
  const chosen = form.elements[name]?.value;
  followPresets(form, name, (key) => byChoice[key], { ...(chosen === filledIn[name] ? filledIn : byChoice[chosen]) });
}
askAgain(form, { corrections }, { ...(!("refused" in form.dataset) && filledIn) });
leaveOffsetsWithRows(form, corrections);
followLots(form, lots);
for (const row of form.querySelectorAll(".test-row")) pinRow(form, row, plans, { lots });
showShared();
