// A test's lot, and the warnings about it, as in density/models/placed.py.
import { lotAt, lotsIn, otherLotAt, pinOf, spans } from "../../js/lot-at.js";
import { readStation, TypingError } from "./numbers.js";

/** Null for what cannot be read, which has a message of its own. */
export function readOrNull(read, text, ...more) {
  try {
    return text?.trim() ? read(text, ...more) : null;
  } catch (problem) {
    if (problem instanceof TypingError) return null;
    throw problem;
  }
}

export const stationOf = (entry, units) => readOrNull(readStation, entry.station, units);

/** `chosen` has the options that the entry names. `units` are the project's. */
export function checkLot(sheet, entry, { area, lot }, allLots, units) {
  const [lots, station, pin] = [lotsIn(allLots, area?.key), stationOf(entry, units), pinOf(entry)];
  if (!entry.lot && lots.length && !lotAt(lots, station, pin)) {
    const fact = `${area.label} is divided into lots, and this test is in none of them.`;
    sheet.warn("no-lot", `${fact} Choose its lot, or it counts for none.`, "lot");
  }
  if (!lot) return;
  const other = otherLotAt(lots, lot, pin);
  const facts = [
    station !== null && lot.stations && !spans(lot, station) && `Its station is not within ${lot.label}.`,
    other && `It names ${lot.label}, but its pin lies in ${other.label}.`,
  ].filter(Boolean);
  if (facts.length) sheet.warn("outside-lot", `${facts.join(" ")} Correct the lot or the location.`, "lot");
}

/** By their names, as in density/methods/retest.py. A retest may name a lot where its failure named none. */
export function checkRetestLot(sheet, entry, failed, lots) {
  const said = ({ lot }) => {
    const label = lots.find(({ key }) => key === lot)?.label;
    return label ? `“${label}”` : lot ? "another lot" : "none given";
  };
  if (!failed.lot || said(failed) === said(entry)) return;
  const fact = `This test and the test that failed are in different lots: ${said(failed)}, then ${said(entry)}.`;
  sheet.warn("retest-differs", `${fact} Correct this, unless the two do belong together.`, "lot");
}
