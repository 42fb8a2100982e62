// A Proctor's points, so that the technician sees which side needs another run. The server draws the curve.
import { svg } from "../js/svg.js";

const [WIDTH, HEIGHT, EDGE] = [360, 190, 34];

function scale(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return (value) => (most > least ? from + ((value - least) * (to - from)) / (most - least) : (from + to) / 2);
}

export function pointsPlot(points) {
  const sorted = [...points].sort((one, other) => one.moisture - other.moisture);
  const x = scale(sorted.map(({ moisture }) => Number(moisture)), EDGE, WIDTH - EDGE);
  const y = scale(sorted.map(({ density }) => Number(density)), HEIGHT - 1.4 * EDGE, EDGE);
  return svg("svg", { class: "points", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "Each run's dry density by its moisture" },
    svg("polyline", { points: sorted.map((point) => `${x(point.moisture)},${y(point.density)}`).join(" ") }),
    ...sorted.flatMap(({ number, moisture, density }) => [
      svg("circle", { cx: x(moisture), cy: y(density), r: 10 }),
      svg("text", { x: x(moisture), y: y(density) + 4, class: "run" }, number),
      svg("text", { x: x(moisture), y: y(density) - 15 }, density),
      svg("text", { x: x(moisture), y: HEIGHT - 10 }, `${moisture} %`),
    ]));
}
