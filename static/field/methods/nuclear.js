// As density/methods/nuclear.py and density/models/nuclear.py.
import { BLANK, exact } from "../arithmetic/exact.js";
import { FIGURES, wetAndPercent } from "../arithmetic/gauge.js";
import { withRock } from "../arithmetic/rock.js";
import { compare, dryBasis, withOffset } from "../arithmetic/steps.js";

const [WET] = FIGURES;
const SECOND = FIGURES.map((name) => `second_${name}`);
const OFFSETS = { offsets_are: ["density_offset_kg_m3", "moisture_offset_k"], trench_offsets_are: ["trench_density_offset_kg_m3", "trench_water_offset_kg_m3"] };

function averaged(r, sheet, [wet, percent]) {
  if (!SECOND.some((name) => r[name]?.known)) return [wet, percent];
  const [wetAgain, percentAgain] = wetAndPercent(r, sheet, SECOND);
  const [gap, points] = [sheet.printed(WET, wet).minus(sheet.printed(WET, wetAgain)).abs(), percent.minus(percentAgain).abs()];
  if (gap.above(sheet.printed(WET, 50)) || points.above(4)) {
    sheet.warn("readings-disagree", `The two readings are ${sheet.show(WET, gap)} and ${points.text(1)} points of moisture apart. Seat the gauge again.`, SECOND[0]);
  }
  return [wet.plus(wetAgain).over(2), percent.plus(percentAgain).over(2)];
}

function toApply(r, sheet, saidBy) {
  const given = OFFSETS[saidBy].filter((name) => r[name]?.known);
  if (given.length && r[saidBy] === "to-apply" && given.every((name) => r[name].equals(0))) {
    sheet.warn("implausible-offset", `${sheet.lines[given[0]].title} is zero, yet the sheet says to apply it. Type the offset, or clear it and its answer.`, given[0]);
  }
  return OFFSETS[saidBy].map((name) => {
    const offset = exact(r[name]).otherwise(0);
    if (offset.abs().above(100)) sheet.warn("implausible-offset", `${sheet.says(name, offset)}, which is more than a soil or a trench explains. Check it and its unit.`, name);
    return r[saidBy] === "in-gauge" ? exact(0) : offset;
  });
}

/** The trench's first, since a correlation is made in the open. */
function offset(r, sheet, [wet, percent]) {
  const [[trenchDensity, trenchWater], [density, k]] = [toApply(r, sheet, "trench_offsets_are"), toApply(r, sheet, "offsets_are")];
  if (!trenchDensity.equals(0) || !trenchWater.equals(0)) {
    const water = wet.minus(dryBasis(wet, percent)).plus(trenchWater);
    wet = wet.plus(trenchDensity);
    percent = water.times(100).over(wet.minus(water));
  }
  percent = withOffset(percent, k);
  if (percent.below(0)) sheet.impossible("The offsets leave less than no moisture. Check them.", "moisture_offset_k");
  return [wet.plus(density), percent.below(0) ? BLANK : percent];
}

/** Of the whole soil. */
function byOven(r, sheet, byGauge) {
  if (r.oven_moisture_of === "fines") sheet.need(r, "oversize_pct", "oversize_moisture_pct");
  const moisture = r.oven_moisture_of === "fines" ? withRock(r.oven_moisture_pct, r) : r.oven_moisture_pct;
  if (moisture.rounded(1).minus(byGauge.rounded(1)).abs().above(4)) {
    sheet.warn("moistures-disagree", `The oven gives ${moisture.text(1)} % moisture, over 4 points from the gauge's ${byGauge.text(1)} %. Check both.`, "oven_moisture_pct");
  }
  return moisture;
}

/** Whether an offset is in the gauge already is never assumed: applied twice, it would pass bad fill. */
function checkSaid(r, sheet) {
  const typed = (...names) => names.some((name) => name in r.lastDigit);
  const ask = (line, isAsked, question) => isAsked && !r[line] && sheet.error("not-said", `Say whether ${question}.`, line);
  if (r.correlated && typed(...OFFSETS.offsets_are)) {
    sheet.warn("offset-by-hand", "An offset that is typed here replaces the one from this soil's correlation. Clear it to use that one.", "density_offset_kg_m3");
  }
  ask("offsets_are", r.correlated || typed(...OFFSETS.offsets_are), "the offsets are already in the gauge");
  ask("trench_offsets_are", typed(...OFFSETS.trench_offsets_are), "the trench offsets are already in the gauge");
  ask("oven_moisture_of", typed("oven_moisture_pct") && typed("oversize_pct"), "the oven sample had the rock in it");
}

export function work(r, sheet) {
  if (r.mode === "direct") sheet.need(r, "probe_depth_mm");
  const depth = sheet.printed("probe_depth_mm", r.probe_depth_mm);
  if (depth.below(25) || depth.above(305)) {
    sheet.warn("implausible-depth", "A probe reaches from 25 to 305 mm (1 to 12 in). Check the unit.", "probe_depth_mm");
  }
  const asRead = wetAndPercent(r, sheet, FIGURES);
  let [wet, byGauge] = offset(r, sheet, averaged(r, sheet, asRead));
  if (wet.known && byGauge.known && !(wet.equals(asRead[0]) && byGauge.equals(asRead[1]))) {
    wet = sheet.putNet("adjusted_wet_density_kg_m3", wet, WET);
    sheet.put("adjusted_moisture_pct", byGauge);
  }
  const moisture = r.oven_moisture_pct.known ? byOven(r, sheet, byGauge) : byGauge;
  sheet.put("moisture_pct", moisture);
  compare(r, sheet, sheet.printed("dry_density_kg_m3", dryBasis(wet, moisture)), moisture);
  checkSaid(r, sheet);
}
