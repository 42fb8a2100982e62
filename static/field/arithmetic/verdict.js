// Pass or fail, as in density/methods/verdict.py and density/models/judged.py.
import { exact } from "./exact.js";

/** The nearest tenth on the passing side of a limit. `way` is 1 for the dry end, and −1 for the wet. */
function tenth(limit, way) {
  const near = limit.rounded(1);
  return near.minus(limit).times(way).below(0) ? near.plus(exact(way).over(10)) : near;
}

function moistures(limits, optimum) {
  const tightest = (ends, way) => ends.filter(({ known }) => known).reduce((one, other) => (one.minus(other).times(way).above(0) ? one : other), exact(""));
  const share = (name, way) => tenth(optimum.times(exact(100).minus(exact(limits[name]).times(way))).over(100), way);
  return [
    tightest([optimum.minus(limits.most_dry_pct), share("most_dry_share_pct", 1), exact(limits.least_moisture_pct)], 1),
    tightest([optimum.plus(limits.most_wet_pct), share("most_wet_share_pct", -1), exact(limits.most_moisture_pct)], -1),
  ];
}

const judgedOptimum = (values) => exact(values.corrected_optimum_moisture_pct ?? values.optimum_moisture_pct);

export function judge({ limits, whole_percent }, values) {
  const [compaction, moisture] = [exact(values.whole_compaction_pct ?? values.compaction_pct), exact(values.moisture_pct)];
  const [least, most] = [exact(limits.least_pct), exact(limits.most_pct)];
  const [driest, wettest] = moistures(limits, judgedOptimum(values));
  const reasons = [
    [least.minus(compaction), `under the ${least.text(1)} % minimum`],
    [compaction.minus(most), `over the ${most.text(1)} % maximum`],
    [driest.minus(moisture), "too dry"],
    [moisture.minus(wettest), "too wet"],
  ].filter(([by]) => by.above(0)).map(([by, how]) => `${by.text(1)} % ${how}`);
  const judgedAs = whole_percent ? [`judged as ${compaction.text(0)} %`] : [];
  return { verdict: reasons.length ? "fail" : "pass", why: [...(reasons.length ? reasons : ["Within the specification"]), ...judgedAs].join(", ") };
}

export const effortFits = (curve, specification) => !specification?.effort || curve.effort === specification.effort;

export function checkEffort(sheet, curve, specification) {
  // A specification that names an effort settles which rammer the curve needs.
  if (specification?.effort) sheet.findings = sheet.findings.filter(({ code }) => code !== "modified-curve");
  if (!curve || effortFits(curve, specification)) return;
  const asks = `${specification.label} asks for ${specification.effort} effort`;
  if (curve.effort) sheet.error("wrong-effort", `This curve is a ${curve.effort} Proctor, but ${asks}. Choose a ${specification.effort} curve.`, "curve");
  else sheet.warn("effort-not-stated", `${asks}, and this curve does not state its own.`, "curve");
}

export function checkArea(sheet, area, specification) {
  if (area?.usual && specification && area.usual.key !== specification.key) {
    sheet.note("unusual-specification", `${area.label} is usually held to ${area.usual.label}, and this test to ${specification.label}.`, "specification");
  }
}

export function checkDryness(sheet) {
  const [moisture, optimum] = [exact(sheet.values.moisture_pct), judgedOptimum(sheet.values)];
  if (moisture.atLeast(1) && moisture.below(optimum.over(2)) && optimum.minus(moisture).above(5)) {
    sheet.warn("far-too-dry", `The moisture is under half of the ${optimum.text(1)} % optimum. Check it, and the curve.`, "moisture_pct");
  }
}
