// How a table's rows stand, for its bar.
import { h, lookOf, verdictTag } from "./dom.js";

/** Each outcome has a `verdict` and a count of `warnings`. A Pass with a warning is counted apart from a clean one. */
export function tallyOf(outcomes) {
  const tags = {
    pass: verdictTag("pass"),
    warned: verdictTag("pass", 1),
    fail: verdictTag("fail"),
    none: "with no result",
  };
  return Object.entries(tags).flatMap(([look, tag]) => {
    const count = outcomes.filter(({ verdict, warnings }) => (lookOf(verdict, warnings) || "none") === look).length;
    return count ? [h("span", {}, `${count} `, tag)] : [];
  });
}
