// The sensitivity map: each wall in its colour, with an arrow the way that lowers λ_eq.

import { catalogue } from "../case/catalogue.js";
import { distance, distanceToEdge, middle, minus, plus } from "../case/geometry.js";
import { shareOn } from "./field.js";
import { arrow, INK, pathThrough, stroke } from "./pen.js";

// Walls that are shorter in pixels, or weaker as a share of the scale, get no arrow.
const SHORTEST = 12;
const WEAKEST = 0.12;

export function scaleOf({ reach }) {
  const tick = Number((0.75 * reach).toPrecision(1));
  return { low: -reach, high: reach, ticks: [-tick, 0, tick] };
}

export function drawSensitivity(context, sight, map, lineWidth) {
  const arrows = [];
  for (const { points, value } of map.walls) {
    const first = 4 * Math.round(255 * shareOn(scaleOf(map), value));
    const colour = `rgb(${catalogue.colours.sensitivity.slice(first, first + 3).join()})`;
    const line = points.map((point) => sight.toScreen(point));
    stroke(context, pathThrough([line], { closed: false }), colour, 4 * lineWidth);
    const length = distance(line[0], line.at(-1));
    if (length < SHORTEST || Math.abs(value) < WEAKEST * map.reach) continue;
    const half = (line.length - 1) / 2;
    const centre = middle(line[Math.floor(half)], line[Math.ceil(half)]);
    // The hole is on a wall's left, and the screen's y runs down.
    const [dx, dy] = minus(line.at(-1), line[0]).map((part) => part / length);
    // Always within the hole, so that the arrows of a web's two sides stay apart.
    const ends = [3, 3 + Math.min(length / 2, 12)].map((depth) => plus(centre, [dy, -dx], depth));
    arrows.push(...arrow(...(value > 0 ? ends : ends.reverse()), 3.5));
  }
  stroke(context, pathThrough(arrows, { closed: false }), INK, 1.2);
}

/** The wall nearest to a point, if it is within reach. */
export function wallAt(map, point, reach) {
  let [best, least] = [null, reach];
  for (const wall of map.walls) {
    for (let index = 1; index < wall.points.length; index++) {
      const own = distanceToEdge(point, wall.points[index - 1], wall.points[index]);
      if (own < least) [best, least] = [wall, own];
    }
  }
  return best;
}
