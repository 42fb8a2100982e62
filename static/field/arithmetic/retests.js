// What a retest must share with the test that failed, as in density/methods/retest.py.
import { isWord, parseNumber, readStation } from "./numbers.js";
import { sameLevel, sameOffset } from "./place.js";

const EARTH_M = 6_371_000;
const number = (text) => Number(parseNumber(text ?? "", true));

/** What cannot be read yet has a message of its own. */
function holds(test) {
  try {
    return test();
  } catch {
    return true;
  }
}

function metresApart(...entries) {
  const [north, east, otherNorth, otherEast] = entries.flatMap(({ latitude, longitude }) => [latitude, longitude]).map((text) => (number(text) * Math.PI) / 180);
  return EARTH_M * Math.hypot(north - otherNorth, (east - otherEast) * Math.cos(north));
}

const pinsApart = (one, other) => Math.hypot(number(one.pin_x) - number(other.pin_x), number(one.pin_y) - number(other.pin_y));
const folded = (word) => word.toLowerCase().split(/\s+/).join(" ");

/** `units` are the project's. */
export function checkRetest(sheet, entry, failed, options, rules, units) {
  const near = rules.near[units];
  const differs = (line, words) => sheet.warn("retest-differs", `The test that failed ${words}. Correct this, unless the two do belong together.`, line);
  const checks = {
    station: (now, then) => Math.abs(readStation(now, units) - readStation(then, units)) <= near.along + 1e-6,
    location: (now, then) => sameOffset(now, then, units, near.across_m, rules.place),
    elevation: (now, then) => Math.abs(number(now) - number(then)) <= Number(near.down) + 1e-8,
    offset: (now, then) => sameOffset(now, then, units, near.across_m, rules.place),
    depth: (now, then) => sameLevel(now, then, units, near.down_m, rules.place),
    lift: (now, then) => (isWord(now + then) ? folded(now) === folded(then) : number(now) === number(then)),
  };
  for (const [line, same] of Object.entries(checks)) {
    const [now, then] = [entry[line]?.trim(), failed[line]?.trim()];
    if (then && !(now && holds(() => same(now, then)))) differs(line, `had “${then}” here`);
  }
  if (failed.area && entry.area !== failed.area) differs("area", `was in ${options.area.find(({ key }) => key === failed.area)?.label ?? "another area"}`);
  else if (entry.plan && entry.plan === failed.plan && !holds(() => pinsApart(entry, failed) <= rules.pins_near_pct)) differs("area", "was pinned far from here on the plan");
  if (!holds(() => metresApart(entry, failed) <= rules.gps_near_m)) differs("latitude", `was over ${rules.gps_near_m} m from here, by GPS`);
  const reach = ({ mode, probe_depth }) => (mode === "backscatter" ? 0 : number(probe_depth) * (sheet.units === "us" ? 25.4 : 1));
  if (entry.mode && failed.mode && !holds(() => reach(failed) - reach(entry) <= 51)) differs("mode", "reached deeper");
  const [curves, limits] = ["curve", "specification"].map((name) => [entry, failed].map((each) => options[name].find(({ key }) => key === each[name])));
  if (entry.curve && failed.curve && entry.curve !== failed.curve) differs("curve", `was compared with ${curves[1]?.label ?? "another curve"}`);
  const rock = ({ oversize_pct: own }, curve) => (own?.trim() ? (number(own) > 5 ? number(own) : 0) : own === undefined ? 0 : Number(curve?.rock_pct ?? 0));
  if (sheet.lines.oversize_pct && entry.curve === failed.curve && !holds(() => !(rock(failed, curves[1]) - rock(entry, curves[0]) > rules.less_rock_points))) {
    differs("oversize_pct", `was corrected for ${rock(failed, curves[1])} % rock`);
  }
  if (limits.every(Boolean)) {
    const figures = limits.map((each) => JSON.stringify([each.limits, each.whole_percent]));
    const efforts = new Set(limits.map(({ effort }) => effort).filter(Boolean));
    if (figures[0] !== figures[1] || efforts.size > 1) differs("specification", `was judged by other limits: ${limits[1].requirement}`);
  }
}
