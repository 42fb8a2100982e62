// As density/methods/astm.py.
import { HOLE, fromAHole } from "../arithmetic/astm.js";
import { sandHole } from "../arithmetic/steps.js";

export function work(r, sheet) {
  fromAHole(r, sheet, sheet.putNet(HOLE, sandHole(r, sheet), "apparatus_after_g"));
}
