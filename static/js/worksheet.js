// How a worksheet behaves under the fingers, wherever it is shown.

/** Shows a line only while the reading that it depends on has one of its values. */
export function showApplicable(form) {
  for (const line of form.querySelectorAll("[data-when]")) {
    const [name, ...values] = line.dataset.when.split(" ");
    line.hidden = !values.includes(form.elements[name]?.value);
  }
  // Whether the balance was tared is asked only once a tare is zero.
  const tared = form.querySelector('[data-line="tared"]');
  const isZero = ({ value }) => /^[\s.,]*0[0\s.,]*(g|kg|lb)?\s*$/.test(value);
  if (tared) tared.hidden = !tared.querySelector(":checked") && ![...form.querySelectorAll("[data-tare]")].some(isZero);
}

/** Shows one more run, trial or row at each tap. */
export function addRowsOnTap(form) {
  form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-add-row]")) return;
    const next = form.querySelector("[data-row][hidden]")?.dataset.row;
    for (const cell of form.querySelectorAll(`[data-row="${next}"]`)) cell.hidden = false;
    for (const button of form.querySelectorAll("[data-add-row]")) button.hidden = !form.querySelector("[data-row][hidden]");
  });
}

/** Typing a pan's number fills in its tare, unless a tare was typed by hand. */
export function fillTare(form, numberField, tares) {
  const place = numberField.name.slice(0, numberField.name.lastIndexOf("-") + 1);
  for (const field of form.querySelectorAll("[data-tare-of]")) {
    if (numberField.name !== place + field.dataset.tareOf || !field.name.startsWith(place)) continue;
    if (field.value && field.value !== field.dataset.filled) continue;
    field.value = field.dataset.filled = tares[numberField.value.trim().toLowerCase()]?.[field.dataset.unit] ?? "";
  }
}

const rowOf = (field) => Number(field.closest("[data-row]")?.dataset.row ?? 0);
const rowByRow = (fields) => fields.filter(rowOf).sort((one, other) => rowOf(one) - rowOf(other));

/** Where the style sheet turns each line into a column, as in a sieve stack, Tab still goes across before it goes down. */
function tabAcross(event) {
  const line = event.target.closest(".with-columns .line");
  if (!line || getComputedStyle(line).display !== "contents") return;
  const fields = rowByRow([...line.parentElement.querySelectorAll("input, select")].filter((field) => field.offsetParent));
  const next = fields.includes(event.target) && fields[fields.indexOf(event.target) + (event.shiftKey ? -1 : 1)];
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select?.();
}

/** Enter goes to the next field in the order of the work: down one run, then to the top of the next. */
export function moveOnWithEnter(form) {
  form.addEventListener("keydown", (event) => {
    if (event.key === "Tab") return tabAcross(event);
    if (event.key !== "Enter" || !event.target.matches("input, select")) return;
    event.preventDefault();
    const fields = [...form.querySelectorAll("input, select, textarea")].filter(
      (field) => field.offsetParent && !field.closest("details:not([open])"),
    );
    const inRows = rowByRow(fields);
    const order = fields.filter((field) => !rowOf(field));
    if (inRows.length) order.splice(fields.findIndex(rowOf), 0, ...inRows);
    // What is already filled in, such as the choices carried over from the last test, needs no second look. Nor does what is rare.
    const rest = order.slice(order.indexOf(event.target) + 1);
    const next = rest.find((field) => field.matches("input:not([type=checkbox]), textarea, [name$=-lot]") && !field.value && !field.placeholder && !("rare" in field.dataset)) ?? rest[0];
    next?.focus();
  });
}

export function showMessages(container, messages) {
  const shown = JSON.stringify(messages.map(({ level, message }) => [level, message]));
  if (container.dataset.shown === shown) return;
  container.dataset.shown = shown;
  container.replaceChildren(
    ...messages.map(({ level, message }) =>
      Object.assign(document.createElement("p"), { className: `message ${level}`, textContent: message }),
    ),
  );
}

/** Replaces a list's choices and keeps what is chosen. */
export function setOptions(select, options, none = "–") {
  const wanted = [["", none], ...options];
  if (JSON.stringify([...select.options].map(({ value, text }) => [value, text])) === JSON.stringify(wanted)) return;
  const chosen = select.value;
  select.replaceChildren(...wanted.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

/**
 * Choosing on the line `name` brings that choice's preset, into fields that are blank or still hold what the last one gave.
 * `given` is what the sheet was filled in with. It is kept up to date.
 */
export function followPresets(form, name, presetOf, given) {
  form.addEventListener("input", ({ target }) => {
    delete given[target.name];
    if (target.name !== name) return;
    for (const [column, value] of Object.entries(presetOf(target.value) ?? {})) {
      const field = form.elements[column];
      if (!field || (field.value && field.value !== given[column])) continue;
      field.value = field.options && ![...field.options].some((option) => option.value === value) ? "" : value;
      given[column] = field.value;
    }
  }, { capture: true });
}

/**
 * What was said for one sample, gauge, curve or area is asked again for another. `given` is what the sheet was filled in
 * with. A correction that was carried over is cleared whole. One that was typed keeps its figures, and loses its answer.
 * Call it after `followPresets`, which may change the curve.
 */
export function askAgain(form, { corrections = [], follows = {} }, given) {
  const value = (name) => form.elements[name]?.value ?? "";
  const watched = [...Object.values(follows), ...corrections.flatMap((each) => each.asked_again_by)];
  const choices = () => Object.fromEntries(watched.map((name) => [name, value(name)]));
  const [said, cleared] = [{}, {}];
  let chosen = choices();
  form.addEventListener("input", ({ target }) => {
    delete given[target.name];
    for (const [column, name] of Object.entries(follows)) {
      if (chosen[name] && value(name) && value(name) !== chosen[name]) form.elements[column].value = "";
    }
    for (const { name, columns, answer, asked_again_by } of corrections.filter((each) => form.elements[each.answer])) {
      if (columns.includes(target.name)) delete cleared[name];
      // A choice that was made by mistake, and put right, brings back what it cleared.
      if (cleared[name] && asked_again_by.every((link) => value(link) === cleared[name].chosen[link])) {
        for (const [column, text] of cleared[name].fields) form.elements[column].value = text;
        delete cleared[name];
        said[name].remove();
        continue;
      }
      if (columns.includes(target.name)) said[name]?.remove();
      const isCarried = columns.every((column) => value(column) === given[column]);
      const changed = asked_again_by.find((link) => value(link) !== chosen[link] && (chosen[link] || isCarried));
      if (!changed || !value(answer)) continue;
      cleared[name] = { chosen, fields: columns.map((column) => [column, value(column)]) };
      for (const column of isCarried ? columns : [answer]) form.elements[column].value = "";
      said[name] ??= Object.assign(document.createElement("p"), { className: "message warning", role: "status" });
      said[name].textContent = `The ${asked_again_by.includes(target.name) ? target.name : changed} changed, so give the ${name} again, if they still apply.`;
      target.closest(".line").after(said[name]);
    }
    chosen = choices();
  }, { capture: true });
}

/**
 * In a table, a row that names its own curve takes the top's offsets while the top has that curve too. When the top goes
 * to another, the row holds those offsets in its own fields. It follows the top again when that comes back, unless they
 * have been typed over. Call it after `askAgain`, which may clear them at the top.
 */
export function leaveOffsetsWithRows(form, corrections) {
  const names = corrections.flatMap((each) => [...each.columns, ...each.asked_again_by]);
  const readTop = () => Object.fromEntries(names.map((name) => [name, form.elements[name]?.value ?? ""]));
  const held = new Set();
  let before = readTop();
  form.addEventListener("input", ({ target }) => {
    const top = readTop();
    for (const { dataset } of form.querySelectorAll("[data-row]")) {
      const cell = (name) => form.elements[`row-${dataset.row}-${name}`];
      for (const { columns, answer, asked_again_by } of corrections.filter((each) => cell(each.answer))) {
        const named = asked_again_by.filter((name) => cell(name)?.value);
        const follows = (values) => named.every((name) => values[name] === cell(name).value);
        if (columns.some((column) => cell(column) === target)) held.delete(cell(answer));
        if (follows(top) && held.delete(cell(answer))) for (const column of columns) cell(column).value = "";
        const isLeft = named.some((name) => top[name] !== before[name]) && !follows(top) && named.every((name) => ["", cell(name).value].includes(before[name]));
        if (!isLeft || !before[answer] || columns.some((column) => cell(column).value)) continue;
        for (const column of columns) cell(column).value = before[column];
        held.add(cell(answer));
      }
    }
    before = top;
  }, { capture: true });
}

/** A phone's decimal keypad has no minus, so a signed reading gets a key of its own. */
export function addSignKeys(within) {
  for (const field of matchMedia("(pointer: coarse)").matches ? within.querySelectorAll("input[data-signed]") : []) {
    const key = Object.assign(document.createElement("button"), { type: "button", className: "sign", textContent: "±", ariaLabel: "Change the sign", tabIndex: -1 });
    key.addEventListener("click", () => {
      field.value = /^\s*[-−]/.test(field.value) ? field.value.replace(/^\s*[-−]/, "") : `-${field.value.replace(/^\s*\+/, "")}`;
      field.focus();
      field.dispatchEvent(new Event("input", { bubbles: true }));
    });
    field.inputMode = "decimal";
    const pair = Object.assign(document.createElement("span"), { className: "signed" });
    field.replaceWith(pair);
    pair.append(key, field);
  }
}
