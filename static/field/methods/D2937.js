// As density/methods/astm.py.
import { finish } from "../arithmetic/astm.js";
import { hasRock } from "../arithmetic/rock.js";

export function work(r, sheet) {
  sheet.need(r, "cylinder_volume_cm3", "soil_cylinder_g", "cylinder_g");
  const wetSoil = sheet.putNet("wet_soil_g", r.soil_cylinder_g.minus(r.cylinder_g), "soil_cylinder_g");
  if (hasRock(r)) {
    sheet.warn("gravel-in-cylinder", `${sheet.says("oversize_pct", r.oversize_pct)}, but a drive cylinder is for soil with no gravel. Use the sand cone or the gauge.`, "oversize_pct");
  }
  finish(r, sheet, wetSoil, sheet.positive("cylinder_volume_cm3", r.cylinder_volume_cm3));
}
