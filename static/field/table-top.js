// A choice at the top of a table holds for all its rows, so a technician who has moved on must not change it unawares.

function question(field, count) {
  const name = field.closest(".line").querySelector(".name span").firstChild.textContent.trim().toLowerCase();
  const tests = count === 1 ? "the test" : `the ${count} tests`;
  return [
    `This also changes the ${name} of ${tests} already in this table, and may change a Pass or Fail.`,
    `To use another ${name} from here on, press Cancel, submit this table, and start a new one.`,
  ].join("\n\n");
}

/**
 * Asks before the area, curve, specification or equipment of rows that are already typed is replaced. `entry` gives
 * the top as it was, and `count` the number of such rows. Call it before anything else listens to the form.
 */
export function askBeforeChangingRows(form, top, entry, count) {
  function ask(event) {
    const field = event.target;
    const before = entry()[field.name];
    const isReplaced = top.contains(field) && field.closest(".line.link") && before && before !== field.value;
    if (!isReplaced || !count() || confirm(question(field, count()))) return;
    field.value = before;
    event.stopImmediatePropagation();
  }
  form.addEventListener("input", ask, { capture: true });
}
