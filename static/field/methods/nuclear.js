// As density/methods/nuclear.py.
import { compare, dryBasis } from "../arithmetic/steps.js";

export function work(r, sheet) {
  sheet.need(r, "wet_density_kg_m3", "gauge_moisture_pct", ...(r.mode === "direct" ? ["probe_depth_mm"] : []));
  const depth = sheet.printed("probe_depth_mm", r.probe_depth_mm);
  if (depth.below(25) || depth.above(305)) {
    sheet.warn("implausible-depth", "A probe reaches from 25 to 305 mm (1 to 12 in). Check the unit.", "probe_depth_mm");
  }
  const moisture = r.oven_moisture_pct.otherwise(r.gauge_moisture_pct);
  sheet.put("moisture_pct", moisture);
  const wetDensity = sheet.positive("wet_density_kg_m3", r.wet_density_kg_m3);
  compare(r, sheet, sheet.printed("dry_density_kg_m3", dryBasis(wetDensity, moisture)), moisture);
}
