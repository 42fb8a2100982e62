// The one-point check, as in proctor/methods/point_check.py and density/models/checked.py.
import { dryBasis } from "./steps.js";

const LINE = "check_moisture_pct";
const MOLDS = { 102: "102 mm (4 in)", 152: "152 mm (6 in)" };

function distance(moisture, dry, { optimum, trace }) {
  const index = trace.findIndex(([x], at) => at > 0 && trace[at - 1][0] <= moisture && moisture <= x && x > trace[at - 1][0]);
  if (index < 0 || moisture < 0.8 * optimum - 1e-9 || moisture > optimum) return Infinity;
  const [[x, y], [nextX, nextY]] = trace.slice(index - 1, index + 1);
  return Math.abs(dry - y - ((nextY - y) * (moisture - x)) / (nextX - x));
}

export function checkPoint(r, sheet, chosen, curves, mostOff, methodsMold) {
  const given = [r.check_effort, r.check_wet_density_kg_m3?.known, r[LINE]?.known].filter(Boolean).length;
  if (given > 0 && given < 3) sheet.missing(LINE, "The one-point check needs its effort, its wet density and its moisture.");
  if (given < 3) return;
  const dry = Number(sheet.put("check_dry_density_kg_m3", dryBasis(r.check_wet_density_kg_m3, r[LINE])).text(3));
  const mold = r.check_mold || methodsMold || "102";
  const off = curves.filter(({ line, effort, readings }) => line && effort === r.check_effort && readings.curve_mold_mm === mold).map((curve) => [curve, distance(Number(r[LINE].text(6)), dry, curve.line)]);
  const fitting = off.filter(([, gap]) => Math.round(gap) <= mostOff).sort((one, other) => one[1] - other[1]).map(([curve]) => curve);
  const fits = fitting.length ? `It fits ${fitting.map(({ name }) => name).join(", ")}${fitting.length > 1 ? `, ${fitting[0].name} best` : ""}.` : "It fits no curve: this soil needs its own, unless the point was too wet or dry.";
  const compared = `Only curves of the ${MOLDS[mold]} mold are compared.`;
  if (chosen && !chosen.pending && !fitting.includes(chosen)) sheet.warn("curve-does-not-fit", `The one-point check does not bear out the chosen curve. ${fits} ${compared}`, LINE);
  else sheet.note("one-point-check", `One-point check: ${fits} ${compared}`, LINE);
}
