// As density/methods/nd_t_191.py.
import { checkHole, compareInPcf, dryBasis, recordedWetSoil, tableRow, weighMoisture } from "../arithmetic/steps.js";

const LEAST = [["4.75", "0.025", 100], ["12.5", "0.050", 250], [25, "0.075", 500], [50, "0.100", 1000]];

export function work(r, sheet) {
  sheet.need(r, "max_particle_size_mm", "apparatus_before_g", "apparatus_after_g", "wet_soil_lb");
  const [leastHole, leastSample] = tableRow(r.max_particle_size_mm, LEAST);
  sheet.values.sand_age_days = r.daysSince("cone") >= 0 ? String(r.daysSince("cone")) : undefined;
  sheet.put("sand_density_pcf", sheet.convert(r.sand_density_g_cm3, "g_cm3", "pcf"));
  const used = sheet.putNet("sand_used_g", r.apparatus_before_g.minus(r.apparatus_after_g), "apparatus_after_g");
  sheet.put("cone_sand_g", r.cone_correction_g);
  const inHole = sheet.putNet("hole_sand_g", used.minus(r.cone_correction_g), "apparatus_after_g");
  const hole = sheet.putNet("hole_volume_ft3", sheet.convert(inHole.over(r.sand_density_g_cm3), "cm3", "ft3").rounded(4), "apparatus_after_g");
  checkHole(sheet, "hole_volume_ft3", hole, leastHole);
  const wetSoil = recordedWetSoil(r, sheet);
  const moisture = sheet.put("moisture_pct", weighMoisture(r, sheet, leastSample, "dry_sample_g"));
  compareInPcf(r, sheet, sheet.put("dry_soil_lb", dryBasis(wetSoil, moisture)).over(hole), moisture);
}
