// Marks over the section: what is selected, its sizes, what is under the pointer, and faults.

import { centreOf, cornerOf, dot, middle, minus, plus, sizeOf } from "../case/geometry.js";
import { cornersOf, firstWall } from "../case/handles.js";
import { arrow, CHOSEN, label, paint, pathOf, pathThrough, short, stroke } from "./pen.js";

const MOST_SIGNS = 40;

function drawSquare(context, [x, y], half, inside) {
  const square = new Path2D();
  square.rect(x - half, y - half, 2 * half, 2 * half);
  paint(context, square, inside);
  stroke(context, square, CHOSEN, 1.5);
}

function sideOf(byKey, { key, ring, index }) {
  const own = byKey.get(key)?.rings[ring];
  return own ? [cornerOf(own, index), cornerOf(own, index + 1)] : [];
}

/** Draw what `pick` found, or what is held. `byKey` gives the items. */
export function drawTarget(context, sight, byKey, { key, handle }, width) {
  const item = byKey.get(key ?? handle.key ?? handle.walls[0].key);
  if (!item) return;
  if (key || item.shape.circle) {
    stroke(context, sight.path(pathOf([item])), CHOSEN, width, { halo: true });
  } else if (handle.walls) {
    const sides = pathThrough(
      handle.walls.map((wall) => sideOf(byKey, wall)),
      { closed: false },
    );
    stroke(context, sight.path(sides), CHOSEN, width + 1, { halo: true });
  } else {
    const [corner] = sideOf(byKey, handle);
    if (corner) drawSquare(context, sight.toScreen(corner), 4.5, CHOSEN);
  }
}

export function drawSelected(context, sight, chosen) {
  const path = sight.path(pathOf(chosen));
  if (chosen.length > 1) paint(context, path, "#0a5cc226");
  stroke(context, path, CHOSEN, 2, { halo: true });
  for (const { point } of chosen.length === 1 ? cornersOf(chosen[0], sight.pixel) : []) {
    drawSquare(context, sight.toScreen(point), 3, "#fff");
  }
}

/** A measured length. Its figure lies on it, or where that is short, beyond its end or beside it. */
function drawLength(context, sight, { from, direction, reach }, isSideways = false) {
  const [start, end] = [from, plus(from, direction, reach)].map((own) => sight.toScreen(own));
  const lines = pathThrough([...arrow(start, end, 3), ...arrow(end, start, 3)], { closed: false });
  if (reach > 7 * sight.pixel) stroke(context, lines, CHOSEN, 1, { halo: true });
  const [dx, dy] = direction;
  let place = middle(start, end);
  if (reach < 44 * sight.pixel)
    place = isSideways
      ? plus(place, [20 * dy, -18 * Math.abs(dx)])
      : plus(end, [19 * dx, -12 * dy]);
  const style = { colour: "#fff", ground: CHOSEN, size: 11, weight: 600 };
  label(
    context,
    short(Number(reach.toPrecision(4))),
    place.with(0, Math.min(place[0], sight.width - 16)),
    style,
  );
}

/** From the nearest of several points, since one line alone may run on along a cross web. */
function shortest(items, points, direction, hair) {
  const lengths = points.flatMap((from) => {
    const met = firstWall(items, plus(from, direction, hair), direction);
    return met ? { from, direction, wall: met.wall, reach: met.reach + hair } : [];
  });
  return lengths.reduce((best, own) => (own.reach < best.reach - hair ? own : best), lengths[0]);
}

/** The webs on the four sides of a shape. */
export function drawWebs(context, sight, item, others) {
  const hair = sight.pixel / 100;
  for (const direction of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    const sideways = sizeOf(item.box).map((side, axis) => (direction[axis] ? 0 : side));
    const points = (item.shape.circle ? [0] : [0, -0.25, 0.25]).flatMap((share) => {
      const within = plus(centreOf(item.box), sideways, share);
      const own = firstWall([item], within, direction);
      return own && dot(own.wall.normal, direction) > 0 ? [plus(within, direction, own.reach)] : [];
    });
    const web = shortest(others, points, direction, hair);
    if (web && (web.wall.key === "block" || dot(web.wall.normal, direction) < 0))
      drawLength(context, sight, web);
  }
}

/** What lies on both sides of the held walls: the web, and the holes that it parts. */
export function drawAcross(context, sight, byKey, { walls, normal }) {
  const all = [...byKey.values()];
  const measure = (wall, way, shares) => {
    const [from, to] = wall && !byKey.get(wall.key)?.shape.circle ? sideOf(byKey, wall) : [];
    const points = from ? shares.map((share) => plus(from, minus(to, from), share)) : [];
    const own = shortest(all, points, plus([0, 0], normal, way), sight.pixel / 100);
    if (own) drawLength(context, sight, own, true);
  };
  const [near, far] = [1, -1].map((side) => walls.findLast((wall) => wall.side === side));
  measure(near, -1, [0.5]);
  measure(
    walls.find((wall) => wall.side === 1),
    1,
    far ? [0.2, 0.8] : [0.5, 0.2, 0.8],
  );
  measure(far, 1, [0.5]);
}

/** Shapes that a message names: a broken line and a sign, so that colour is not all. */
export function drawNamed(context, sight, named, colour) {
  stroke(context, sight.path(pathOf(named)), colour, 2.5, { dash: [6, 4], halo: true });
  for (const { box } of named.slice(0, MOST_SIGNS)) {
    label(context, "!", sight.toScreen(centreOf(box)), {
      colour: "#fff",
      ground: colour,
      weight: 700,
    });
  }
}

/** The lines that a drag has snapped to. */
export function drawGuides(context, sight, [x, y]) {
  const [across, up] = sight.toScreen([x, y]);
  const lines = [
    x !== null && [
      [across, 0],
      [across, sight.height],
    ],
    y !== null && [
      [0, up],
      [sight.width, up],
    ],
  ];
  stroke(context, pathThrough(lines.filter(Boolean), { closed: false }), CHOSEN, 1, {
    dash: [3, 4],
  });
}
