// Reviewing from the keyboard, and the count of what is selected. No key approves by itself: A only goes to the button.

const rows = [...document.querySelectorAll("tr[data-row]")];
const boxesIn = (part) => [...part.querySelectorAll('input[name="chosen"]')];

function moveBy(step) {
  const here = rows.indexOf(document.activeElement.closest("tr"));
  const row = rows[Math.min(Math.max(here + step, 0), rows.length - 1)];
  row.querySelector("a").focus();
}

/** Follows the link that has this key. Any other control only takes the focus, and a box that is checked is passed over. */
function goTo(key) {
  const control = [...document.querySelectorAll("[data-key]")].find(
    (each) => each.dataset.key === key && !each.checked,
  );
  if (control?.href) control.click();
  else control?.focus();
  return Boolean(control);
}

function act(key) {
  const row = document.activeElement.closest("tr[data-row]");
  const step = { j: 1, k: -1, ...(row && { arrowdown: 1, arrowup: -1 }) }[key];
  if (step && rows.length) moveBy(step);
  else if (key === "x" && row) boxesIn(row)[0]?.click();
  else return goTo(key);
  return true;
}

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("textarea, select, input:not([type=checkbox])");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  if (act(event.key.toLowerCase())) event.preventDefault();
});

function showSelection(queue) {
  for (const box of queue.querySelectorAll("[data-selects-day], [data-ticks]")) {
    const its = boxesIn(box.closest("tbody") ?? queue);
    box.closest("label").hidden = !its.length;
    box.checked = its.length > 0 && its.every((each) => each.checked);
  }
  const selected = boxesIn(queue).filter((each) => each.checked);
  const failures = selected.filter((each) => each.closest("tr").querySelector(".tag.fail")).length;
  const including = failures ? `, including ${failures} failure${failures > 1 ? "s" : ""}` : "";
  document.querySelector("#selected").textContent = selected.length ? `${selected.length} selected${including}` : "";
}

const queue = document.querySelector("#queue");
if (queue) {
  // On the window, so that site.js has dealt with "Select all" first.
  addEventListener("change", ({ target }) => {
    if (target.matches("[data-selects-day]")) {
      for (const box of boxesIn(target.closest("tbody"))) box.checked = target.checked;
    }
    showSelection(queue);
  });
  addEventListener("pageshow", () => showSelection(queue));
  showSelection(queue);
}
