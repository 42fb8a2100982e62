// A table's row is a sheet of its own, which may have been given what the table has no field for.
import { chosenIn, sameChoices } from "./basis.js";

function inWords(line, text, options = {}) {
  const linked = chosenIn(options[line.name], text);
  if (linked) return `${line.label} ${linked.label}`;
  const chosen = line.choices?.find(([key]) => key === text)?.[1];
  return chosen ?? `${line.label} ${text} ${line.symbol}`.trim();
}

/** A note for each correction in which `entry` differs from the `top` of the table. `cells` are the row's columns. */
export function ownCorrections(corrections, lines, entry, top, cells) {
  return corrections.flatMap(({ name, columns }) => {
    const unseen = columns.filter((column) => !cells.includes(column));
    if (sameChoices(unseen, entry, top, {})) return [];
    const typed = lines.filter(({ column }) => unseen.includes(column) && entry[column]);
    const said = typed.map((line) => inWords(line, entry[line.column])).join(" · ");
    return [{ level: "note", message: said ? `This row's own ${name}: ${said}` : `This row has no ${name}.` }];
  });
}

/** A note of all else that the row has and the `top` has not, such as a second reading. `seen` are columns to skip. */
export function ownOthers(lines, entry, top, seen, options) {
  const own = lines.filter(
    ({ source, hidden, column }) =>
      source === "typed" &&
      !hidden &&
      entry[column] &&
      !seen.includes(column) &&
      !sameChoices([column], entry, top, options),
  );
  const said = own.map((line) => inWords(line, entry[line.column], options)).join(" · ");
  return said ? [{ level: "note", message: `This row's own sheet also has: ${said}` }] : [];
}
