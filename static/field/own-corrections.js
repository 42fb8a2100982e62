// A table's row is a sheet of its own, which may have been given a correction that the table has no field for.
import { sameChoices } from "./basis.js";

function inWords(line, text) {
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
