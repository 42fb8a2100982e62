// Rock at one test, as in proctor/methods/oversize.py and density/methods/compaction.py.
import { BLANK, exact } from "./exact.js";

const [SHARE, SIEVE, GRAVITY, MOISTURE] = ["oversize_pct", "oversize_sieve_mm", "oversize_relative_density", "oversize_moisture_pct"];
const SIEVES = [["No. 4 (4.75 mm)", 40], ["⅜ in (9.5 mm)", 25], ["¾ in (19 mm)", 30]];
const sieveOf = (size) => SIEVES[size.above(10) ? 2 : size.above(5) ? 1 : 0];

export const hasRock = (r) => exact(r[SHARE]).rounded(1).above(5);

/** The moisture of the whole. */
export const withRock = (fines, r) => fines.times(exact(100).minus(r[SHARE])).plus(r[MOISTURE].times(r[SHARE])).over(100);

function checkShare(sheet, share, size) {
  const [[sieve, most], said] = [sieveOf(size), sheet.says(SHARE, share)];
  if (share.rounded(1).above(most)) sheet.error("too-coarse", `${said}; the maximum is ${most} % on the ${sieve} sieve. This soil is too coarse for the method.`, SHARE);
  else if (!size.known && share.rounded(1).above(25)) sheet.missing(SIEVE, `${said}, which is too much on some sieves. Say which one held it.`);
}

function checkedGravity(r, sheet, maximum) {
  let gravity = r[GRAVITY];
  if (gravity.atMost(1) || gravity.above(6)) {
    sheet.impossible(`A relative density of ${gravity.text(2)} is not that of a soil. Most are near 2.70; it has no unit.`, GRAVITY);
    gravity = BLANK;
  }
  if (gravity.times(sheet.water).below(maximum) || gravity.below(2) || gravity.above("3.3")) {
    sheet.warn("implausible-oversize", `${sheet.says(GRAVITY, gravity)}. Rock is 2.0 to 3.3, and denser than the fines. Check it.`, GRAVITY);
  }
  return gravity;
}

/** Writes the corrected peak, where there is more than 5 % of rock. Returns the printed maximum that counts. */
export function maximumWithRock(r, sheet, optimum, maximum) {
  const [share, ofCurve] = [exact(r[SHARE]), exact(r.curve_sieve_mm)];
  if (!share.known) return maximum;
  if (r[SIEVE].known && ofCurve.known && sieveOf(r[SIEVE]) !== sieveOf(ofCurve)) {
    sheet.error("wrong-sieve", `The curve is of soil that passes the ${sieveOf(ofCurve)[0]} sieve, so weigh the rock on that, not the ${sieveOf(r[SIEVE])[0]}.`, SIEVE);
  }
  if (share.above(0) && r[MOISTURE].equals(0)) {
    sheet.warn("implausible-oversize", `${sheet.says(MOISTURE, r[MOISTURE])}, but rock in a fill holds some water. Check it.`, MOISTURE);
  }
  if (share.atLeast(100)) {
    sheet.impossible(`${sheet.says(SHARE, share)}, which leaves no fines.`, SHARE);
    return BLANK;
  }
  if (share.below(1) && r[GRAVITY].known) {
    const remedy = share.above(0) ? "Was it given as a fraction? 0.25 is 25 %." : "Type the share, or clear the rest.";
    sheet.warn("implausible-oversize", `${sheet.says(SHARE, share)}, so no correction is made, yet its relative density is given. ${remedy}`, SHARE);
  } else if (!hasRock(r)) sheet.note("oversize", `With ${share.text(1)} % oversize (5 % or less) no correction is made.`, SHARE);
  if (!hasRock(r)) return maximum;
  checkShare(sheet, share, r[SIEVE].otherwise(ofCurve));
  sheet.need(r, GRAVITY, MOISTURE);
  const gravity = checkedGravity(r, sheet, maximum);
  if (r[MOISTURE].above(10)) sheet.warn("implausible-oversize", `${sheet.says(MOISTURE, r[MOISTURE])}. Rock seldom holds over 10 %. Check it.`, MOISTURE);
  sheet.put("corrected_optimum_moisture_pct", withRock(optimum, r));
  const volume = exact(100).minus(share).over(maximum).plus(share.over(gravity.times(sheet.water)));
  return sheet.put("corrected_max_dry_density_kg_m3", exact(100).over(volume));
}
