/** Makes an element. Children that are strings become text, never markup; empty ones are left out. */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  if (classes.length) element.className = classes.join(" ");
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else if (value || value === "") element.setAttribute(key, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export function button(label, click, look = "btn-outline-primary") {
  return h(`button.btn.${look}`, { type: "button", click }, label);
}

export const lookOf = (verdict, warnings) => (verdict === "pass" && warnings > 0 ? "warned" : verdict);

export function verdictTag(verdict, warnings = 0) {
  const look = lookOf(verdict, warnings);
  return verdict && h(`span.tag.${look}`, { title: look === "warned" && "It passes with a warning" }, verdict === "pass" ? "Pass" : "Fail");
}

/** Only if it differs, since any write has the page laid out again. */
export function set(element, property, value) {
  if (element[property] !== value) element[property] = value;
}
