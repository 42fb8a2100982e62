// As density/methods/nd_d_2167.py.
import { BLANK } from "../arithmetic/exact.js";
import { checkHole, compareInPcf, driedMoisture, dryBasis, recordedWetSoil, tableRow } from "../arithmetic/steps.js";

const LEAST_HOLES = [["12.5", "0.025"], [25, "0.03"], ["37.5", "0.035"]];

export function work(r, sheet) {
  sheet.need(r, "max_particle_size_mm", "initial_reading_ft3", "final_reading_ft3", "wet_soil_lb");
  const hole = sheet.putNet("hole_volume_ft3", r.final_reading_ft3.minus(r.initial_reading_ft3), "final_reading_ft3");
  checkHole(sheet, "hole_volume_ft3", hole, tableRow(r.max_particle_size_mm, LEAST_HOLES)[0]);
  const wetDensity = recordedWetSoil(r, sheet).over(hole);
  sheet.put("wet_density_pcf", wetDensity);
  if (r.drying === "speedy") sheet.need(r, "speedy_moisture_pct");
  const moisture = sheet.put("moisture_pct", r.drying === "speedy" ? r.speedy_moisture_pct : driedMoisture(r, sheet, BLANK, "dry_sample_g"));
  compareInPcf(r, sheet, dryBasis(wetDensity, moisture), moisture);
}
