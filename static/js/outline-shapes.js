// The geometry of outlining lots. A corner is [across, down], in percent of the plan.

export const read = (text) => (text.match(/\S+/g) ?? []).map((pair) => pair.split(",").map(Number));
export const write = (corners) => corners.map((corner) => corner.map((each) => Number(each.toFixed(2)))).join(" ");
export const within = (corner) => corner.map((each) => Math.min(100, Math.max(0, each)));

const between = (from, to, share) => from.map((each, axis) => each + (to[axis] - each) * share);

/** Equal strips of a four-sided shape, in order from its first corner to its second. */
function strips([a, b, c, d], count) {
  return Array.from({ length: count }, (_, index) => {
    const [start, end] = [index / count, (index + 1) / count];
    return [between(a, b, start), between(a, b, end), between(d, c, end), between(d, c, start)];
  });
}

const row = ([a, c], count) => strips([a, [c[0], a[1]], c, [a[0], c[1]]], count);
const column = ([a, c], count) => strips([a, [a[0], c[1]], c, [c[0], a[1]]], count);
const runPrompts = (first, last) => [
  `Drag from an outer corner of ${first} to the far corner of ${last}, or tap those two.`,
  `Tap the far corner of ${last}.`,
];

/** Each has the number of corners that make it, its outlines, and what to ask for before each corner. */
export const SHAPES = {
  rectangle: {
    corners: 2,
    outlines: row,
    prompts: (lot) => [`Drag across ${lot}, or tap two opposite corners.`, `Tap the opposite corner of ${lot}.`],
  },
  row: { corners: 2, isRun: true, outlines: row, prompts: runPrompts },
  column: { corners: 2, isRun: true, outlines: column, prompts: runPrompts },
  slanted: {
    corners: 4,
    isRun: true,
    outlines: strips,
    prompts: (first, last) => [
      `Tap the outer front corner of ${first}.`,
      `Tap the outer front corner of ${last}.`,
      `Tap the outer back corner of ${last}.`,
      `Tap the outer back corner of ${first}.`,
    ],
  },
  any: {
    corners: Infinity,
    outlines: (corners) => [corners],
    prompts: (lot) => [`Tap each corner of ${lot} in turn, then the first again.`],
  },
};

export const isNear = (one, other, reach) => one.every((each, axis) => Math.abs(each - other[axis]) <= reach[axis]);

/** The nearest of `corners` that is within reach. Failing that, the point in line with any of `guides`. */
export function snapped(point, corners, guides, reach) {
  const apart = (corner) => Math.hypot(...corner.map((each, axis) => (each - point[axis]) / reach[axis]));
  const [nearest] = corners.filter((corner) => isNear(corner, point, reach)).sort((a, b) => apart(a) - apart(b));
  const inLine = (each, axis) => guides.find((guide) => Math.abs(guide[axis] - each) <= reach[axis])?.[axis] ?? each;
  return nearest ?? point.map(inLine);
}

export function bounds(corners) {
  const axes = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  const [least, most] = [Math.min, Math.max].map((pick) => axes.map((values) => pick(...values)));
  return { middle: between(least, most, 0.5), size: most.map((each, axis) => each - least[axis]) };
}
