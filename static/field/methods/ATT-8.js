// As density/methods/att_8.py.
import { BLANK, exact } from "../arithmetic/exact.js";
import { checkHole, compare, driedMoisture, dryBasis, tableRow } from "../arithmetic/steps.js";

const LEAST_HOLES = [[5000, 1150], [10000, 1350], [12500, 1450], [16000, 1600], [20000, 1750], [25000, 1950], [40000, 3050]];
const LEAST_SAMPLE_G = { "fine-grained": 250, "sand-cement": 1000, "contaminated-subgrade": 500, "granular-base": 1000 };
const isCoarse = (material) => ["contaminated-subgrade", "granular-base"].includes(material);

export const onePointMold = ({ material }) => (isCoarse(material) ? "152" : "102");
export const suits = (entry, curve) => !curve.curve_mold_mm || curve.curve_mold_mm === onePointMold(entry);

function fromChart(r, sheet, name, result) {
  const [chart, reading] = [r.cylinder_chart, r[name]];
  if (!chart || !reading.known) return BLANK;
  if (reading.below(chart[0][0]) || reading.above(chart.at(-1)[0])) {
    const message = `${sheet.says(name, reading)}, but the cylinder's chart runs from ${chart[0][0]} to ${chart.at(-1)[0]}. Check the reading and the cylinder number.`;
    sheet.error("outside-chart", message, name);
    return BLANK;
  }
  const index = Math.max(1, chart.findIndex(([scale]) => reading.atMost(scale)));
  const [[low, lowVolume], [high, highVolume]] = chart.slice(index - 1, index + 1).map((row) => row.map(exact));
  const volume = lowVolume.plus(reading.minus(low).over(high.minus(low)).times(highVolume.minus(lowVolume)));
  return sheet.put(result, volume.times(r.cylinder_unit === "ft3" ? 28317 : 1));
}

function checkRocks(r, sheet, total, rocks) {
  const weighed = r.passing_20000_g;
  if (!isCoarse(r.material)) {
    const message = `Rocks are ${rocks.text(1)} % of the sample; ATT-8 3.4.1 allows 7.0 %. Put them back, and test it as contaminated subgrade or granular base.`;
    if (rocks.rounded(1).above(7)) sheet.error("wrong-procedure", message, "rocks_g");
  } else if (weighed.above(total)) {
    sheet.impossible("More passes the sieve than the whole sample weighs. Check it.", "passing_20000_g");
  } else {
    if (weighed.plus(r.rocks_g).above(total)) sheet.error("conflicting-readings", "What passes the sieve and the rocks together weigh more than the sample. Weigh both again.", "passing_20000_g");
    const passing = sheet.put("passing_pct", weighed.known ? weighed.times(100).over(total) : exact(100).minus(rocks));
    const message = `Only ${passing.text(1)} % passes the 20,000 µm sieve; ATT-8 3.4.2 needs 70 %. Stop this test.`;
    if (passing.below(70)) sheet.error("too-coarse", message, weighed.known ? "passing_20000_g" : "rocks_g");
  }
}

function checkDrying(r, sheet) {
  if (r.drying === "microwave" && r.asphalt_contaminated && !r.own_one_point) {
    sheet.warn("wrong-drying", "ATT-8 3.5 step 4 forbids the microwave on soil with asphalt in it. Use the oven, or a one-point.", "drying");
  } else if (["sand-cement", "granular-base"].includes(r.material) && r.drying && r.drying !== "open-pan") {
    sheet.warn("wrong-drying", "This material is dried in an open pan (ATT-8 3.5 step 4).", "drying");
  }
}

export function work(r, sheet) {
  sheet.need(r, "initial_reading", "final_reading", "soil_rocks_container_g", "rocks_g", "container_g");
  if (isCoarse(r.material)) sheet.need(r, "max_particle_size_um");
  const volume = fromChart(r, sheet, "final_reading", "final_volume_cm3").minus(fromChart(r, sheet, "initial_reading", "initial_volume_cm3"));
  const hole = sheet.putNet("hole_volume_cm3", volume, "final_reading");
  checkHole(sheet, "hole_volume_cm3", hole, tableRow(r.max_particle_size_um, LEAST_HOLES)[0].otherwise(1150));

  const total = r.soil_rocks_container_g.minus(r.container_g);
  if (total.atMost(0) && !r.rocks_g.known) sheet.impossible("Line G is no more than line J. Check both.", "soil_rocks_container_g");
  const rocks = total.above(0) ? r.rocks_g.times(100).over(total) : BLANK;
  sheet.put("rocks_pct", rocks);
  checkRocks(r, sheet, total, rocks);
  const soilAndContainer = r.soil_rocks_container_g.minus(r.rocks_g);
  sheet.put("wet_soil_container_g", soilAndContainer);
  const wetSoil = sheet.putNet("wet_soil_g", soilAndContainer.minus(r.container_g), "soil_rocks_container_g");
  const rockVolume = r.rocks_g.over("2.6");
  sheet.put("rock_volume_cm3", rockVolume);
  const wetDensity = wetSoil.times(1000).over(sheet.putNet("corrected_volume_cm3", hole.minus(rockVolume), "rocks_g"));
  sheet.put("wet_density_kg_m3", wetDensity);

  if (!suits(r, r)) sheet.error("wrong-curve", "This curve was made in the other mold (ATT-8 3.7). Choose another curve.", "curve");
  checkDrying(r, sheet);
  const moisture = driedMoisture(r, sheet, LEAST_SAMPLE_G[r.material]);
  compare(r, sheet, dryBasis(wetDensity, moisture), moisture);
}
