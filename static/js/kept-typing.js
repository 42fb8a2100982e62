// Keeps what is typed on an entry page on this device, until the server has saved it.
import { notes } from "./device.js";

const page = location.pathname + location.search;
const kept = () => notes.get("typing") ?? {};
const without = (test) => Object.fromEntries(Object.entries(kept()).filter(([address, fields]) => !test(address, fields)));

export function keepTyping(form) {
  const fields = [...new FormData(form)].filter(([name, value]) => typeof value === "string" && name !== "csrfmiddlewaretoken");
  return notes.set("typing", { ...kept(), [page]: Object.fromEntries(fields) });
}

/** Says whether there was anything to put back. The version comes back too, so a change made meanwhile still shows. */
export function restoreTyping(form) {
  const fields = kept()[page];
  for (const [name, value] of Object.entries(fields ?? {})) {
    const field = [...form.querySelectorAll(`[name="${CSS.escape(name)}"]`)].at(-1);
    if (!field) continue;
    if (field.matches("select") && ![...field.options].some((option) => option.value === value)) field.add(new Option("", value));
    if (field.type === "checkbox") field.checked = Boolean(value);
    else field.value = value;
    const row = value && field.closest("[data-row]")?.dataset.row;
    for (const cell of row ? form.querySelectorAll("[data-row]") : []) cell.hidden &&= Number(cell.dataset.row) > Number(row);
  }
  return Boolean(fields);
}

export const dropTyping = () => notes.set("typing", without((address) => address === page));
export const dropSaved = (uid) => notes.set("typing", without((_, fields) => fields.uid === uid));
