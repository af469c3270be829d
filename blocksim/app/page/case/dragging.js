// Move the walls or the corner of a handle. Each gives {tables, shift}, as `withOutline` does, or
// null where a shape would be turned inside out.

import { shapeAt, withOutline, withShapes } from "./edits.js";
import { cornerOf, dot, minus, plus, tidy } from "./geometry.js";
import { itemOf, wallsOf, withRings } from "./shapes.js";

// A shape with more corners has curves or tongues, which go along with a wall and keep their form.
const MOST_PLAIN_CORNERS = 12;
// The sine of the flattest angle at which a corner still slides along the next wall.
const FLATTEST = 0.3;

const ringsAt = (tables, key) => itemOf(shapeAt(tables, key)).rings;

export const cornerAt = (tables, { key, ring, index }) =>
  cornerOf(ringsAt(tables, key)[ring], index);

/** Where a wall lies along a normal. */
export const offsetOf = (tables, wall, normal) => dot(cornerAt(tables, wall), normal);

/** The thickness of a web or a shell. */
export function thicknessOf(tables, { walls, normal, outer }) {
  const side = (sign) => walls.find((wall) => wall.side === sign);
  return offsetOf(tables, outer ?? side(-1), normal) - offsetOf(tables, side(1), normal);
}

function withChanged(tables, byKey) {
  if (byKey.has("block")) return withOutline(tables, byKey.get("block"));
  return { tables: withShapes(tables, byKey), shift: [0, 0] };
}

/** Whether every side of a shape still has a length, and runs the way that it did. */
function keepsForm(before, after) {
  if (before.circle) return after.circle.diameter > 0;
  const { rings } = itemOf(after);
  return wallsOf(itemOf(before)).every(({ ring, index, from, to }) => {
    const side = minus(cornerOf(rings[ring], index + 1), rings[ring][index]);
    return String(from) === String(to) || dot(side, minus(to, from)) > 0;
  });
}

/** Move each of the handle's walls along its normal, by `lengthOf(wall)`. */
export function withWallsMoved(tables, { walls, normal }, lengthOf) {
  const byKey = new Map();
  for (const wall of walls) {
    const shape = byKey.get(wall.key) ?? shapeAt(tables, wall.key);
    byKey.set(wall.key, withWallMoved(shape, wall, normal, lengthOf(wall)));
    if (!keepsForm(shape, byKey.get(wall.key))) return null;
  }
  return withChanged(tables, byKey);
}

function withWallMoved(shape, { ring, index, side }, normal, length) {
  if (shape.circle) {
    const diameter = tidy(shape.circle.diameter + 2 * side * length);
    return { ...shape, circle: { ...shape.circle, diameter } };
  }
  const { rings } = itemOf(shape);
  const own = rings[ring];
  const move = own.length > MOST_PLAIN_CORNERS ? stretched : slid;
  return withRings(shape, rings.with(ring, move(own, index, normal, length)));
}

/** The wall's two corners slide along the walls beside it, which so keep their directions. */
function slid(ring, index, normal, length) {
  const corners = new Map([
    [index, index - 1],
    [(index + 1) % ring.length, index + 2],
  ]);
  return ring.map((point, own) => {
    if (!corners.has(own)) return point;
    const along = minus(point, cornerOf(ring, corners.get(own)));
    const rise = dot(along, normal);
    const slides = Math.abs(rise) > FLATTEST * Math.hypot(...along);
    return slides ? plus(point, along, length / rise) : plus(point, normal, length);
  });
}

/** The ring is parted at its longest stretch without a corner, and the wall's side moves. */
function stretched(ring, index, normal, length) {
  const offsets = ring.map((point) => dot(point, normal));
  const sorted = offsets.toSorted((a, b) => a - b);
  const gaps = sorted.slice(1).map((offset, own) => offset - sorted[own]);
  const widest = gaps.indexOf(Math.max(...gaps));
  const cut = sorted[widest] + gaps[widest] / 2;
  const isBeyond = offsets[index] > cut;
  return ring.map((point, own) =>
    offsets[own] > cut === isBeyond ? plus(point, normal, length) : point,
  );
}

/** Put a corner at a point. A rectangle stays one, unless the corner is `free`. */
export function withCornerAt(tables, { key, ring, index }, point, free = false) {
  const shape = shapeAt(tables, key);
  const { rings } = itemOf(shape);
  let own = rings[ring].with(index, point);
  // Tongues that are given by numbers need their rectangle.
  const isBound = shape.rectangle && (!free || (key === "block" && tables.block.tongue_and_groove));
  if (isBound) {
    const [besideInX, besideInY] = [3 - index, index ^ 1];
    own = own.with(besideInX, [point[0], own[besideInX][1]]);
    own = own.with(besideInY, [own[besideInY][0], point[1]]);
  }
  const moved = withRings(shape, rings.with(ring, own));
  return isBound && !keepsForm(shape, moved) ? null : withChanged(tables, new Map([[key, moved]]));
}
