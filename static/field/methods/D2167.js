// As density/methods/astm.py.
import { HOLE, fromAHole } from "../arithmetic/astm.js";

export function work(r, sheet) {
  sheet.need(r, "initial_reading_cm3", "final_reading_cm3");
  fromAHole(r, sheet, sheet.putNet(HOLE, r.final_reading_cm3.minus(r.initial_reading_cm3), "final_reading_cm3"));
}
