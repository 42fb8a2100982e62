// What the entry pages share: the server works the lines as they are typed, and the device keeps the typing.
import { cookie } from "./device.js";
import { isReachable } from "./files.js";
import { dropTyping, keepTyping, restoreTyping } from "./kept-typing.js";
import { showSectionsInUse } from "./rare-sections.js";
import { addRowsOnTap, addSignKeys, moveOnWithEnter, showApplicable } from "./worksheet.js";

const PAUSE_MS = 120;
const NOT_SAVED = "Not saved: there is no connection. Your typing is kept on this device.";
const NO_ANSWER = "No connection, or signed out. Your typing is kept on this device.";

/**
 * `show` gets the server's answer, and never one that a later keystroke has outdated. `typed` is told of each keystroke.
 * Returns the function that asks for an answer, with any fields to add.
 */
export function liveForm(form, show, typed = () => {}) {
  let [edits, timer, atRisk, inDoubt] = [0, 0, false, false];
  let trouble = NO_ANSWER;

  async function preview(more = {}) {
    const [asked, body] = [edits, new FormData(form)];
    for (const [name, value] of Object.entries({ ...more, action: "preview" })) body.set(name, value);
    const answer = await fetch(location.href, { method: "POST", body }).then((response) => response.json()).catch(() => null);
    inDoubt = !answer;
    if (asked !== edits) return;
    // Figures from before the last keystroke would be wrong ones.
    for (const output of answer ? [] : form.querySelectorAll("output")) output.value = "";
    document.getElementById("headline").textContent = answer ? "" : trouble;
    if (answer) trouble = NO_ANSWER;
    show(answer, body);
    showSectionsInUse(form);
  }

  form.addEventListener("input", ({ target }) => {
    edits += 1;
    typed(target);
    atRisk = !keepTyping(form);
    showApplicable(form);
    showSectionsInUse(form);
    clearTimeout(timer);
    timer = setTimeout(preview, PAUSE_MS);
  });
  addEventListener("offline", () => (inDoubt = true));
  // With no signal, a submit would end on the browser's own error page.
  form.addEventListener("submit", async (event) => {
    if (!inDoubt) return void (atRisk = false);
    event.preventDefault();
    event.stopPropagation();
    inDoubt = !(await isReachable());
    if (inDoubt) document.getElementById("headline").textContent = trouble = NOT_SAVED;
    else form.requestSubmit(event.submitter);
  });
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
  addRowsOnTap(form);
  addSignKeys(form);
  showApplicable(form);
  showSectionsInUse(form);
  form.querySelector('[aria-invalid="true"]')?.focus();
  return preview;
}
