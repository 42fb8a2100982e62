// As density/methods/nd_t_191.py.
import { checkHole, compareInPcf, driedMoisture, dryBasis, recordedWetSoil, sandHole, tableRow } from "../arithmetic/steps.js";

const LEAST = [["4.75", "0.025", 100], ["12.5", "0.050", 250], [25, "0.075", 500], [50, "0.100", 1000]];

export function work(r, sheet) {
  sheet.need(r, "max_particle_size_mm", "wet_soil_lb");
  const [leastHole, leastSample] = tableRow(r.max_particle_size_mm, LEAST);
  const hole = sheet.putNet("hole_volume_ft3", sheet.convert(sandHole(r, sheet), "cm3", "ft3").rounded(4), "apparatus_after_g");
  checkHole(sheet, "hole_volume_ft3", hole, leastHole);
  const wetSoil = recordedWetSoil(r, sheet);
  const moisture = driedMoisture(r, sheet, leastSample, "dry_sample_g").rounded(1);
  compareInPcf(r, sheet, sheet.put("dry_soil_lb", dryBasis(wetSoil, moisture)).over(hole), moisture);
}
