/** One of the icons in templates/field/shell.html, which is kept on the tablet with the rest of the app. */
export const icon = (name) => document.getElementById(`icon-${name}`).content.firstElementChild.cloneNode(true);
