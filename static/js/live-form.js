// What the entry pages share: the server works the lines as they are typed, and the device keeps the typing.
import { cookie } from "./device.js";
import { dropTyping, keepTyping, restoreTyping } from "./kept-typing.js";
import { moveOnWithEnter, showApplicable } from "./worksheet.js";

const PAUSE_MS = 120;

/**
 * `show` gets the server's answer, and never one that a later keystroke has outdated. `typed` is told of each keystroke.
 * Returns the function that asks for an answer, with any fields to add.
 */
export function liveForm(form, show, typed = () => {}) {
  let [edits, timer, atRisk] = [0, 0, false];

  async function preview(more = {}) {
    const [asked, body] = [edits, new FormData(form)];
    for (const [name, value] of Object.entries({ ...more, action: "preview" })) body.set(name, value);
    const answer = await fetch(location.href, { method: "POST", body }).then((response) => response.json()).catch(() => null);
    if (asked !== edits) return;
    // Figures from before the last keystroke would be wrong ones.
    for (const output of answer ? [] : form.querySelectorAll("output")) output.value = "";
    document.getElementById("headline").textContent = answer ? "" : "No connection, or signed out. Your typing is kept on this device.";
    show(answer, body);
  }

  form.addEventListener("input", ({ target }) => {
    edits += 1;
    typed(target);
    atRisk = !keepTyping(form);
    showApplicable(form);
    clearTimeout(timer);
    timer = setTimeout(preview, PAUSE_MS);
  });
  form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-add-row]")) return;
    const next = form.querySelector("[data-row][hidden]")?.dataset.row;
    for (const cell of form.querySelectorAll(`[data-row="${next}"]`)) cell.hidden = false;
    for (const button of form.querySelectorAll("[data-add-row]")) button.hidden = !form.querySelector("[data-row][hidden]");
  });
  form.addEventListener("submit", () => (atRisk = false));
  // Signing in again in another tab changes the token.
  form.addEventListener("formdata", ({ formData }) => cookie("csrftoken") && formData.set("csrfmiddlewaretoken", cookie("csrftoken")));
  addEventListener("beforeunload", (event) => atRisk && event.preventDefault());
  document.getElementById("start-over").addEventListener("click", () => {
    dropTyping();
    location.reload();
  });

  // A page that came back refused already holds what was typed.
  if ("refused" in form.dataset) keepTyping(form);
  else if (restoreTyping(form)) {
    document.getElementById("restored").hidden = false;
    preview();
  }
  moveOnWithEnter(form);
  showApplicable(form);
  form.querySelector('[aria-invalid="true"]')?.focus();
  return preview;
}
