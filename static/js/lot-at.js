// Which lot a test lies in, as in density/models/lot.py and density/methods/outline.py.
// A lot has a `key`, a `label` and an `area`. It may have `stations`, and an `outline` on a `plan`.

export function encloses(corners, across, down) {
  const crossings = corners.filter(([x1, y1], index) => {
    const [x2, y2] = corners[(index + 1) % corners.length];
    return y1 > down !== y2 > down && across < x1 + ((down - y1) * (x2 - x1)) / (y2 - y1);
  });
  return crossings.length % 2 === 1;
}

export const spans = ({ stations }, station) => Boolean(stations) && stations[0] <= station && station <= stations[1];

/** A pin is its plan's key, and its percents across and down. */
export const holdsPin = (lot, [plan, across, down]) => lot.plan === plan && encloses(lot.outline, across, down);

export const pinOf = ({ plan, pin_x, pin_y }) => (plan && pin_x && pin_y ? [plan, Number(pin_x), Number(pin_y)] : null);

export const lotsIn = (lots, area) => lots.filter((lot) => lot.area === area);

/** The one lot that has this station or this pin. A station at which two lots meet belongs to the later. */
export function lotAt(lots, station, pin) {
  const spanning = station === null ? [] : lots.filter((lot) => spans(lot, station));
  const goingOn = spanning.filter((lot) => lot.stations[1] !== station);
  const along = goingOn.length ? goingOn : spanning;
  const around = pin ? lots.filter((lot) => holdsPin(lot, pin)) : [];
  const found = along.length && around.length ? along.filter((lot) => around.includes(lot)) : [...along, ...around];
  return found.length === 1 ? found[0] : null;
}

/** The lot that a pin lies in, where that is not the `chosen` one. */
export const otherLotAt = (lots, chosen, pin) => (pin && !holdsPin(chosen, pin) ? lotAt(lots, null, pin) : null);

/** Keys and labels: an area's lots, or every open area's where none is chosen, and whatever is chosen already. */
export function lotChoices(lots, area, chosen) {
  const offered = lots.filter((lot) => lot.key === chosen || (area ? lot.area === area : !lot.finished));
  const isMixed = offered.some((lot) => lot.area !== offered[0].area);
  const pairs = offered.map(({ key, label, area_name }) => [key, isMixed ? `${label} (${area_name})` : label]);
  return chosen && !pairs.some(([key]) => key === chosen) ? [[chosen, "As chosen before"], ...pairs] : pairs;
}
