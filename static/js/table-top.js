// The top of a table holds for all its rows, so a technician who has moved on must not change it unawares.

const key = (field) => (field.type === "checkbox" ? "checked" : "value");

function question(field, count) {
  const name = field.closest(".line").querySelector(".name span").firstChild.textContent.trim();
  const tests = count === 1 ? "1 test" : `${count} tests`;
  const isPlaced = [...field.form.querySelectorAll('[name$="-lot"], [name$="-plan"]')].some((each) => each.value);
  const cleared = isPlaced ? " A lot or a pin in another area is cleared." : "";
  const more = field.name === "area" ? ` Their level, curve and specification may change with it.${cleared}` : "";
  return [
    `This also changes “${name}” for ${tests} already in this table.${more}`,
    "To change it only for the next tests, press Cancel, submit this table, and start a new one.",
  ].join("\n\n");
}

/** The rows that have been typed in, and that take this field from the top. */
function rowsUnder(form, field) {
  return [...form.querySelectorAll(".test-row")].filter(
    (row) =>
      [...row.querySelectorAll("input")].some((each) => each.value) &&
      !form.elements[`row-${row.dataset.row}-${field.name}`]?.value,
  );
}

/**
 * Asks before a change at the top reaches rows that are already typed. A blank may be filled in unasked while they have
 * no result. Call it before anything else that captures the form's input.
 */
export function askBeforeChangingRows(form) {
  const isOnTop = (field) => field.matches("input, select") && !field.closest(".test-row");
  const readTop = () => new Map([...form.elements].filter(isOnTop).map((field) => [field, field[key(field)]]));
  const hasResult = (row) => /Pass|Fail/.test(row.querySelector("output").textContent);
  const agreed = new Set();
  let before = readTop();

  function ask(event) {
    const field = event.target;
    if (!isOnTop(field)) return agreed.clear();
    const rows = rowsUnder(form, field);
    const matters = before.get(field) ? rows.length > 0 : rows.some(hasResult);
    if (agreed.has(field) || !matters || confirm(question(field, rows.length))) {
      agreed.add(field);
    } else {
      field[key(field)] = before.get(field);
      event.stopImmediatePropagation();
    }
  }
  form.addEventListener("input", ask, { capture: true });
  form.addEventListener("change", () => {
    before = readTop();
  });
}

/** What a row's list offers for having no choice of its own. It names the top's, which may not be the last row's. */
export function takenFromTop(form, column) {
  if (!form.elements[column]) return "–";
  const chosen = form.elements[column].selectedOptions[0];
  return chosen?.value ? `From the top: ${chosen.text}` : "From the top";
}
