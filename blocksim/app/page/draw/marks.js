// Marks over the section: what is selected, its sizes, what is under the pointer, and faults.

import { centreOf, cornerOf, dot, middle, plus } from "../case/geometry.js";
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
  if (chosen[0]?.key !== "block") paint(context, path, "#0a5cc226");
  stroke(context, path, CHOSEN, 2, { halo: true });
  for (const { point } of chosen.length === 1 ? cornersOf(chosen[0], sight.pixel) : []) {
    drawSquare(context, sight.toScreen(point), 3, "#fff");
  }
}

function drawLength(context, sight, from, direction, length, aside = 0) {
  const [start, end] = [from, plus(from, direction, length)].map((own) => sight.toScreen(own));
  const lines = [...arrow(start, end, 3), ...arrow(end, start, 3)];
  if (length > 7 * sight.pixel)
    stroke(context, pathThrough(lines, { closed: false }), CHOSEN, 1, { halo: true });
  // Beside a short line, so that the text leaves it in sight.
  const beyond = length < 44 * sight.pixel ? aside : 0;
  const place = plus(
    beyond ? end : middle(start, end),
    [direction[0] * 1.6, -direction[1]],
    beyond,
  );
  label(context, short(Number(length.toPrecision(4))), place, {
    colour: "#fff",
    ground: CHOSEN,
    size: 11,
    weight: 600,
  });
}

/** The webs on the four sides of a shape. */
export function drawWebs(context, sight, item, others) {
  for (const direction of [
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ]) {
    const own = firstWall([item], centreOf(item.box), direction);
    const from = own && plus(centreOf(item.box), direction, own.reach);
    const next = own && firstWall(others, from, direction);
    const isWeb = next && (next.wall.key === "block" || dot(next.wall.normal, direction) < 0);
    if (isWeb) drawLength(context, sight, from, direction, next.reach, 12);
  }
}

/** What lies on both sides of the held walls: the web, and the holes that it parts. */
export function drawAcross(context, sight, byKey, { walls, normal }) {
  const all = [...byKey.values()];
  const [from, to] = sideOf(byKey, walls[0]);
  if (!from || byKey.get(walls[0].key).shape.circle) return;
  const hair = sight.pixel / 100;
  let start = plus(middle(from, to), [normal[1], -normal[0]], hair);
  const isInTwoSides = walls.some((wall) => wall.side < 0);
  const back = normal.map((part) => -part);
  const behind = firstWall(all, plus(start, back, hair), back);
  if (behind) drawLength(context, sight, start, back, behind.reach + hair);
  for (let count = 0; count <= isInTwoSides; count++) {
    const ahead = firstWall(all, plus(start, normal, hair), normal);
    if (!ahead) return;
    drawLength(context, sight, start, normal, ahead.reach + hair);
    start = plus(start, normal, ahead.reach + hair);
  }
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
