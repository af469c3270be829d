// A case's shapes as rings of corners, and back.
//
// An item is {key, shape, rings, box}. Its key is "cavities.3", "inserts.0", "layout.5" for a hole
// that the layout makes, or "block" for the outline.

import {
  boxOf,
  centreOf,
  cornerOf,
  cornersOf,
  encloses,
  middle,
  minus,
  plus,
  signedArea,
  sizeOf,
  tidy,
} from "./geometry.js";

const CIRCLE_SIDES = 32;
const known = new WeakMap();

function ringsOf(shape) {
  if (shape.rectangle) return [cornersOf(shape.rectangle)];
  if (shape.polygon) return [shape.polygon];
  if (shape.wkt) {
    const points = (text) => text.split(",").map((pair) => pair.trim().split(/\s+/).map(Number));
    return [...shape.wkt.matchAll(/\(([^()]+)\)/g)].map(([, text]) => points(text).slice(0, -1));
  }
  const { center, diameter } = shape.circle;
  const around = Array.from({ length: CIRCLE_SIDES }, (_, index) => {
    const angle = (2 * Math.PI * index) / CIRCLE_SIDES;
    return [Math.cos(angle), Math.sin(angle)].map(
      (own, axis) => center[axis] + (own * diameter) / 2,
    );
  });
  return [around];
}

export function itemOf(shape, key) {
  if (!known.has(shape)) {
    const rings = ringsOf(shape);
    known.set(shape, { rings, box: boxOf(rings[0]) });
  }
  return { key, shape, ...known.get(shape) };
}

export function itemsOf(cavities, layout, inserts) {
  return Object.entries({ cavities, layout: layout?.shapes ?? [], inserts }).flatMap(
    ([list, shapes]) => shapes.map((shape, index) => itemOf(shape, `${list}.${index}`)),
  );
}

export function outlineOf({ outline, width, thickness }) {
  return itemOf(outline ? { wkt: outline } : { rectangle: [0, 0, width, thickness] }, "block");
}

/** The topmost item at a point. */
export function itemAt(items, point) {
  const [x, y] = point;
  return items.findLast(
    ({ box, rings }) =>
      x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3] && encloses(rings, point),
  );
}

/** The edges of an item, each {key, ring, index, from, to, normal}; normals point out of it. */
export function wallsOf({ key, rings }) {
  return rings.flatMap((own, ring) => {
    const side = Math.sign(signedArea(own)) * (ring ? -1 : 1);
    return own.map((from, index) => {
      const to = cornerOf(own, index + 1);
      const [dx, dy] = minus(to, from);
      const length = Math.hypot(dx, dy) || 1;
      return { key, ring, index, from, to, normal: [(side * dy) / length, (-side * dx) / length] };
    });
  });
}

/** A point within an item: its middle, or else one just inside a wall. */
export function pointIn(item) {
  const { from, to, normal } = wallsOf(item)[0];
  const beside = plus(middle(from, to), normal, -1e-3 * Math.min(...sizeOf(item.box)));
  return (encloses(item.rings, centreOf(item.box)) ? centreOf(item.box) : beside).map(tidy);
}

export function wktOf(rings) {
  const text = (ring) => [...ring, ring[0]].map((point) => point.join(" ")).join(", ");
  return `POLYGON (${rings.map((ring) => `(${text(ring)})`).join(", ")})`;
}

/** The shape with other corners. A rectangle stays one while its sides are level and upright. */
export function withRings(shape, given) {
  const { rectangle, circle, polygon, wkt, ...filling } = shape;
  const rings = given.map((ring) => ring.map((point) => point.map(tidy)));
  const [a, b, c, d] = rings[0];
  if (circle) {
    const [x0, y0, x1, y1] = boxOf(given[0]);
    const center = [tidy((x0 + x1) / 2), tidy((y0 + y1) / 2)];
    return { circle: { center, diameter: tidy(x1 - x0) }, ...filling };
  }
  if (rectangle && a[1] === b[1] && b[0] === c[0] && c[1] === d[1] && d[0] === a[0]) {
    return { rectangle: [...a, ...c], ...filling };
  }
  return wkt ? { wkt: wktOf(rings), ...filling } : { polygon: rings[0], ...filling };
}

/** The shape with each of its corners moved by a function. */
export function mapped(shape, move) {
  const rings = itemOf(shape).rings.map((ring) => ring.map(move));
  return withRings(shape, rings);
}

/** What the page calls an item. Messages count shapes in the same way. */
export function nameOf(key) {
  const [list, index] = key.split(".");
  const kind = { cavities: "Cavity", inserts: "Insert", layout: "Hole" }[list];
  return kind ? `${kind} ${Number(index) + 1}` : "The outline";
}
