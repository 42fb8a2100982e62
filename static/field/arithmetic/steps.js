// The steps that field methods share, as in labsite/worksheet/moisture.py, voids.py and density/methods/.
import { BLANK, exact } from "./exact.js";
import { maximumWithRock } from "./rock.js";

const DRY = "dry_density_kg_m3";

export const dryBasis = (wet, moisture) => wet.times(100).over(moisture.plus(100));
export const withOffset = (moisture, k) => moisture.plus(k.times(moisture.plus(100)).over(1000));

/** Writes the water and dry soil lines. Returns the unrounded moisture. */
function weighMoisture(r, sheet, leastWet, dryLine) {
  sheet.need(r, "wet_soil_pan_g", "dry_soil_pan_g", "pan_g");
  let water = r.wet_soil_pan_g.minus(r.dry_soil_pan_g);
  sheet.put("water_g", water);
  if (water.below(0)) {
    sheet.impossible(`${sheet.says("dry_soil_pan_g", r.dry_soil_pan_g)}, heavier than the wet weight. Are the two swapped?`, "dry_soil_pan_g");
    water = BLANK;
  }
  const drySoil = sheet.putNet(dryLine, r.dry_soil_pan_g.minus(r.pan_g), "dry_soil_pan_g");
  const wetSoil = r.wet_soil_pan_g.minus(r.pan_g).rounded(1);
  if (wetSoil.atMost(0)) {
    sheet.impossible(`${sheet.says("wet_soil_pan_g", r.wet_soil_pan_g)}, no more than the pan alone. Check both.`, "wet_soil_pan_g");
  } else if (wetSoil.below(leastWet)) {
    const message = `The wet moisture sample is ${wetSoil.text(1)} g; the method asks for ${exact(leastWet).text(0)} g. Take a larger sample.`;
    sheet.warn("moisture-sample-too-small", message, "wet_soil_pan_g");
  }
  return water.times(100).over(drySoil);
}

/** Writes the moisture, corrected where a microwave has been compared with the oven. Returns it unrounded. */
export function driedMoisture(r, sheet, leastWet = BLANK, dryLine = "dry_soil_g") {
  let moisture = weighMoisture(r, sheet, leastWet, dryLine);
  if (r.drying === "microwave" && r.microwave_offset_k?.known) {
    sheet.put("microwave_moisture_pct", moisture);
    moisture = withOffset(moisture, r.microwave_offset_k);
  }
  sheet.put("moisture_pct", moisture);
  return moisture;
}

/** Writes the sand cone's lines. Returns the hole in cm³. */
export function sandHole(r, sheet) {
  sheet.need(r, "cone_correction_g", "sand_density_g_cm3", "apparatus_before_g", "apparatus_after_g");
  sheet.values.sand_age_days = r.daysSince("cone") >= 0 ? String(r.daysSince("cone")) : undefined;
  if (sheet.units === "us") sheet.put("sand_density_pcf", sheet.convert(r.sand_density_g_cm3, "g_cm3", "pcf"));
  const used = sheet.putNet("sand_used_g", r.apparatus_before_g.minus(r.apparatus_after_g), "apparatus_after_g");
  sheet.put("cone_sand_g", r.cone_correction_g);
  return sheet.putNet("hole_sand_g", used.minus(r.cone_correction_g), "apparatus_after_g").over(r.sand_density_g_cm3);
}

/** The limits for a particle size, from rows that start with their size. Between rows, the next row up. */
export function tableRow(size, table) {
  const row = table.find(([most]) => size.atMost(most)) ?? table.at(-1);
  return row.slice(1).map((limit) => (size.known ? exact(limit) : BLANK));
}

export function checkHole(sheet, name, hole, least) {
  if (sheet.printed(name, hole).below(least)) {
    sheet.warn("hole-too-small", `${sheet.says(name, hole)}; this material needs at least ${sheet.show(name, least)}. Dig the hole larger.`, name);
  }
}

export function compare(r, sheet, dryDensity, moisture) {
  const gravity = exact(r.relative_density).otherwise("2.70");
  const ceiling = sheet.printed(DRY, sheet.water.over(exact(1).over(gravity).plus(moisture.rounded(1).over(100))));
  const printed = sheet.put(DRY, dryDensity);
  if (printed.atLeast(ceiling)) {
    sheet.warn("above-zav", `${sheet.says(DRY, printed)}, on or above the zero-air-voids line (${sheet.show(DRY, ceiling)} at ${r.relative_density_assumed || !r.relative_density ? "an assumed" : "a"} relative density of ${gravity.text(2)}). Check the readings.`, DRY);
  }
  if (printed.below(sheet.printed(DRY, 800)) || printed.above(sheet.printed(DRY, 2600))) {
    sheet.warn("implausible-density", `${sheet.says(DRY, printed)}, which no soil has. Is a unit or the volume wrong?`, DRY);
  }
  const optimum = sheet.put("optimum_moisture_pct", r.optimum_moisture_pct);
  for (const [name, value] of [["moisture_pct", moisture], ["optimum_moisture_pct", optimum]]) {
    if (value.rounded(1).below(1)) sheet.warn("implausible-moisture", `${sheet.says(name, value)}, under 1 %. Was it given as a fraction? 0.125 is 12.5 %.`, name);
  }
  const unrounded = dryDensity.times(100).over(maximumWithRock(r, sheet, optimum, sheet.put("max_dry_density_kg_m3", r.max_dry_density_kg_m3)));
  const compaction = sheet.put("compaction_pct", unrounded);
  if (r.whole_percent && unrounded.known) sheet.values.whole_compaction_pct = unrounded.text(0);
  if (compaction.below(r.least_plausible_pct) || compaction.above(r.most_plausible_pct)) {
    const message = `${sheet.says("compaction_pct", compaction)}, outside ${r.least_plausible_pct} to ${r.most_plausible_pct} %. Check the readings and the curve.`;
    sheet.warn("compaction-implausible", message, "compaction_pct");
  }
}

/** North Dakota takes percent compaction from the printed dry density. */
export function compareInPcf(r, sheet, dryDensityPcf, moisture) {
  compare(r, sheet, sheet.printed(DRY, sheet.convert(dryDensityPcf, "pcf", "kg_m3")), moisture);
}

export const recordedWetSoil = (r, sheet) => sheet.putNet("recorded_wet_soil_lb", r.wet_soil_lb.rounded(2), "wet_soil_lb");
