// A section that is rarely needed waits under "Add…" while it has `data-unused`. The desk and the tablet share this.

const FIELDS = ".line:not([hidden]) :is(input:not([type=hidden]), select, textarea)";
/** A line has `data-flagged` when any finding names it, even one whose message is shown elsewhere. */
const NEEDS_A_LOOK = ".message, [data-flagged], [aria-invalid=true]";

/** A placeholder is a figure that the sheet takes from a correlation or a sample. */
const hasValue = (field) => (field.type === "checkbox" ? field.checked : Boolean(field.value || field.placeholder));

const isInUse = (section) =>
  section.querySelector(NEEDS_A_LOOK) ||
  [...section.querySelectorAll("input, select, textarea, output")].some(hasValue);

function choiceFor(section, menu, form) {
  const choice = document.createElement("button");
  Object.assign(choice, { type: "button", textContent: section.querySelector("h2").textContent });
  choice.addEventListener("click", () => {
    delete section.dataset.unused;
    menu.open = false;
    showSectionsInUse(form);
    const start = section.querySelector("[data-start]");
    (start ?? section.querySelector(FIELDS)).focus({ preventScroll: true });
    start?.click();
    section.scrollIntoView({ block: "nearest" });
  });
  return choice;
}

/**
 * Brings into view each section that holds something, and offers the rest. None is put away again, so a field never
 * vanishes while it is being corrected.
 */
export function showSectionsInUse(form) {
  for (const section of form.querySelectorAll("[data-unused]")) {
    if (isInUse(section)) delete section.dataset.unused;
  }
  const menu = form.querySelector("details.add");
  const offered = [...form.querySelectorAll("[data-unused]:not([hidden])")].filter((each) =>
    each.querySelector(FIELDS),
  );
  const titles = offered.map((section) => section.querySelector("h2").textContent).join("\n");
  if (!menu || menu.dataset.titles === titles) return;
  menu.dataset.titles = titles;
  menu.hidden = !offered.length;
  menu.lastElementChild.replaceChildren(...offered.map((section) => choiceFor(section, menu, form)));
}
