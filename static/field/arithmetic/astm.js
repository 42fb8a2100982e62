// What ASTM's sand cone, balloon and drive cylinder share, as in density/methods/astm.py.
import { BLANK } from "./exact.js";
import { checkHole, compare, driedMoisture, dryBasis, tableRow } from "./steps.js";

export const HOLE = "hole_volume_cm3";

export function finish(r, sheet, wetSoil, volume) {
  const wetDensity = wetSoil.times(1000).over(volume);
  sheet.put("wet_density_kg_m3", wetDensity);
  const moisture = driedMoisture(r, sheet, BLANK, "dry_sample_g");
  compare(r, sheet, sheet.printed("dry_density_kg_m3", dryBasis(wetDensity, moisture)), moisture);
}

/** The form has a least hole for each particle size that it offers. With no size given, the hole must suit the smallest. */
export function fromAHole(r, sheet, hole) {
  sheet.need(r, "wet_soil_g");
  const least = Object.keys(sheet.lines).filter((name) => name.includes("_least_hole_"));
  const table = sheet.lines.max_particle_size_mm.choices.map(([size], index) => [size, r[least[index]]]);
  checkHole(sheet, HOLE, hole, sheet.printed(HOLE, tableRow(r.max_particle_size_mm, table)[0].otherwise(table[0][1])));
  finish(r, sheet, sheet.positive("wet_soil_g", r.wet_soil_g), hole);
}
