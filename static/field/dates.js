import { kit } from "./store.js";

const twoDigits = (number) => String(number).padStart(2, "0");

function inRegionsOrder(text) {
  const parts = /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)$/.exec(text)?.groups;
  // An earlier release's kit has no pattern.
  return (parts && kit()?.date_pattern?.replace(/\{(\w+)\}/g, (_, name) => parts[name])) ?? text;
}

/** Every date that the field app writes out. `when` is a day as an entry holds it, or a moment in milliseconds. */
export function dateText(when) {
  if (typeof when !== "number") return inRegionsOrder(when);
  const at = new Date(when);
  const day = `${at.getFullYear()}-${twoDigits(at.getMonth() + 1)}-${twoDigits(at.getDate())}`;
  return `${dateText(day)} ${twoDigits(at.getHours())}:${twoDigits(at.getMinutes())}`;
}
