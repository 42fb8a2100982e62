// Many short tests as rows of one table.
import { liveForm } from "./live-form.js";
import { followPresets, showMessages } from "./worksheet.js";

const form = document.getElementById("sheet");

const { presets } = JSON.parse(document.getElementById("extras").textContent);
const filledIn = Object.fromEntries(new FormData(form));

/** A row's empty field shows, in grey, what it takes from above. */
function showShared() {
  for (const field of form.querySelectorAll("[data-row] input")) field.placeholder = form.elements[field.name.split("-")[2]]?.value ?? "";
}

form.addEventListener("input", showShared);
liveForm(form, (answer) => {
  for (const row of form.querySelectorAll("[data-row]")) {
    const worked = answer?.[row.dataset.row];
    row.querySelector("output").value = worked?.result ?? "";
    showMessages(row.querySelector(".messages"), worked?.messages ?? []);
    for (const field of row.querySelectorAll("input")) field.setAttribute("aria-invalid", Boolean(worked?.invalid.includes(field.name.split("-")[2])));
  }
});
for (const [name, byChoice] of Object.entries(presets)) {
  const chosen = form.elements[name]?.value;
  followPresets(form, name, (key) => byChoice[key], { ...(chosen === filledIn[name] ? filledIn : byChoice[chosen]) });
}
showShared();
