// As density/methods/nuclear.py and gauge_figures.py.
import { BLANK } from "../arithmetic/exact.js";
import { compare, dryBasis } from "../arithmetic/steps.js";

const [WET, DRY, WATER, PERCENT] = ["wet_density_kg_m3", "gauge_dry_density_kg_m3", "gauge_water_kg_m3", "gauge_moisture_pct"];

function wetAndPercent(given, sheet) {
  // A kit from the first release has only two of the four lines.
  const r = { [DRY]: BLANK, [WATER]: BLANK, ...given };
  const positive = (name) => (r[name].known ? sheet.positive(name, r[name]) : BLANK);
  let [wet, dry, water, percent] = [positive(WET), positive(DRY), r[WATER], r[PERCENT]];
  if ([WET, DRY, WATER, PERCENT].filter((name) => r[name].known).length < 2) {
    sheet.need({ [WET]: r[WET].otherwise(r[DRY]), [PERCENT]: percent.otherwise(water) }, WET, PERCENT);
    return [wet, percent];
  }
  if (dry.above(wet) || water.atLeast(wet)) {
    const name = dry.above(wet) ? DRY : WATER;
    sheet.impossible(`${sheet.says(name, r[name])}, but the wet density is ${sheet.show(WET, wet)}.`, name);
    return [BLANK, BLANK];
  }
  if (percent.atMost(0) && !r[WET].known && !r[DRY].known) sheet.need(r, WET);
  percent = percent.otherwise(water.times(100).over(wet.minus(water))).otherwise(wet.minus(dry).times(100).over(dry)).otherwise(water.times(100).over(dry));
  if (!r[WET].known) wet = sheet.positive(WET, (r[DRY].known ? dry : water.times(100).over(percent)).times(percent.plus(100)).over(100));
  for (const [name, typed, worked] of [[DRY, dry, dryBasis(wet, percent)], [WATER, water, wet.minus(dryBasis(wet, percent))]]) {
    if (typed.known && sheet.printed(name, typed).minus(sheet.printed(name, worked)).abs().above(sheet.printed(name, 3))) {
      sheet.error("conflicting-readings", `${sheet.says(name, typed)}, but the other figures give ${sheet.show(name, worked)}. Read the gauge again: was its M taken for its %M?`, name);
    }
  }
  return [wet, percent];
}

export function work(r, sheet) {
  if (r.mode === "direct") sheet.need(r, "probe_depth_mm");
  const depth = sheet.printed("probe_depth_mm", r.probe_depth_mm);
  if (depth.below(25) || depth.above(305)) {
    sheet.warn("implausible-depth", "A probe reaches from 25 to 305 mm (1 to 12 in). Check the unit.", "probe_depth_mm");
  }
  const [wetDensity, byGauge] = wetAndPercent(r, sheet);
  const moisture = r.oven_moisture_pct.otherwise(byGauge);
  sheet.put("moisture_pct", moisture);
  if (moisture.rounded(1).minus(byGauge.rounded(1)).abs().above(4)) {
    sheet.warn("moistures-disagree", `${sheet.says("oven_moisture_pct", moisture)}, over 4 points from the gauge's ${byGauge.text(1)} %. Check both.`, "oven_moisture_pct");
  }
  compare(r, sheet, sheet.printed("dry_density_kg_m3", dryBasis(wetDensity, moisture)), moisture);
}
