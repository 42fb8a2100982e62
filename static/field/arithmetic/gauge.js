// Any two of a gauge's four figures give the rest, as in density/methods/gauge_figures.py.
import { BLANK, exact } from "./exact.js";
import { dryBasis } from "./steps.js";

export const FIGURES = ["wet_density_kg_m3", "gauge_dry_density_kg_m3", "gauge_water_kg_m3", "gauge_moisture_pct"];
const larger = (one, other) => (exact(other).above(one) ? exact(other) : one);

/** `names` are the lines of one reading, in the order of `FIGURES`. */
export function wetAndPercent(r, sheet, names) {
  const [WET, DRY, WATER, PERCENT] = names;
  // A kit from the first release has only two of the four lines.
  const given = names.map((name) => exact(r[name]));
  const [givenWet, givenDry, water, givenPercent] = given;
  const positive = (name, value) => (value.known ? sheet.positive(name, value) : BLANK);
  const dry = positive(DRY, givenDry);
  let wet = positive(WET, givenWet);
  if (given.filter(({ known }) => known).length < 2) {
    sheet.need({ [WET]: givenWet.otherwise(givenDry), [PERCENT]: givenPercent.otherwise(water) }, WET, PERCENT);
    return [wet, givenPercent];
  }
  if (dry.above(wet) || water.atLeast(wet)) {
    const name = dry.above(wet) ? DRY : WATER;
    sheet.impossible(`${sheet.says(name, r[name])}, but the wet density is ${sheet.show(WET, wet)}.`, name);
    return [BLANK, BLANK];
  }
  if (givenPercent.atMost(0) && !givenWet.known && !givenDry.known) sheet.missing(WET);
  const percent = givenPercent.otherwise(water.times(100).over(wet.minus(water))).otherwise(wet.minus(dry).times(100).over(dry)).otherwise(water.times(100).over(dry));
  if (!givenWet.known) {
    wet = positive(WET, (givenDry.known ? dry : water.times(100).over(percent)).times(percent.plus(100)).over(100));
    sheet.put(WET, wet);
  }
  if (!givenPercent.known) sheet.put(PERCENT, percent);
  const workedDry = dryBasis(wet, percent);
  const coarsest = larger(exact(3), workedDry.minus(dryBasis(wet, percent.plus(exact(r.lastDigit[PERCENT]).over(2)))));
  for (const [name, typed, worked] of [[DRY, dry, workedDry], [WATER, water, wet.minus(workedDry)]]) {
    if (typed.known && sheet.printed(name, typed).minus(sheet.printed(name, worked)).abs().above(sheet.printed(name, larger(coarsest, r.lastDigit[name])))) {
      sheet.error("conflicting-readings", `${sheet.says(name, typed)}, but the other figures give ${sheet.show(name, worked)}. Read the gauge again: was its M taken for its %M?`, name);
    }
  }
  return [wet, percent];
}
