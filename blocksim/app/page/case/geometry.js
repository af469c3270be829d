// Plane geometry for picking and dragging. A point is [x, y], and a box [x0, y0, x1, y1].

export const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1]];
export const minus = (a, b) => plus(a, b, -1);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
export const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const middle = (a, b) => plus(a, minus(b, a), 0.5);
export const centreOf = (box) => middle(box, box.slice(2));
export const sizeOf = (box) => minus(box.slice(2), box);

/** Without the noise of binary sums, which a field would show. */
export const tidy = (value) => Number(value.toFixed(10)) + 0;

export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export const cornersOf = ([x0, y0, x1, y1]) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

export const boxAround = (items) => boxOf(items.flatMap(({ box }) => [box, box.slice(2)]));

export const overlap = (a, b, margin = 0) =>
  a[0] < b[2] + margin && b[0] < a[2] + margin && a[1] < b[3] + margin && b[1] < a[3] + margin;

/** The corner with this number, counting round and round. */
export const cornerOf = (ring, index) => ring[(index + ring.length) % ring.length];

export function signedArea(ring) {
  return ring.reduce((sum, point, index) => sum + cross(point, cornerOf(ring, index + 1)), 0) / 2;
}

/** Whether the rings enclose the point an odd number of times. */
export function encloses(rings, [x, y]) {
  let isInside = false;
  for (const ring of rings) {
    ring.forEach(([x0, y0], index) => {
      const [x1, y1] = cornerOf(ring, index + 1);
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) isInside = !isInside;
    });
  }
  return isInside;
}

/** How far along the line from `from` to `to` a point's foot lies, from 0 to 1 between them. */
export function shareAlong(point, from, to) {
  const step = minus(to, from);
  return dot(minus(point, from), step) / (dot(step, step) || 1);
}

export function distanceToEdge(point, from, to) {
  const share = Math.min(Math.max(shareAlong(point, from, to), 0), 1);
  return distance(point, plus(from, minus(to, from), share));
}

/** How far a ray runs until it meets an edge; Infinity if it does not. */
export function reachOf(origin, direction, from, to) {
  const [step, offset] = [minus(to, from), minus(from, origin)];
  const share = cross(offset, direction) / cross(direction, step);
  const reach = cross(offset, step) / cross(direction, step);
  return share >= 0 && share <= 1 && reach > 0 ? reach : Infinity;
}

/** A point under the six numbers of a canvas's transformation. */
export const applied = ([a, b, c, d, e, f], [x, y]) => [a * x + c * y + e, b * x + d * y + f];

/** The part of a ring to the right of `x`, or with a `side` of -1, to the left. */
export function cutAt(ring, x, side) {
  return ring.flatMap((from, index) => {
    const to = cornerOf(ring, index + 1);
    const [keepsFrom, keepsTo] = [from, to].map((point) => side * (point[0] - x) >= 0);
    const crossing = plus(from, minus(to, from), (x - from[0]) / (to[0] - from[0]));
    return [...(keepsFrom ? [from] : []), ...(keepsFrom === keepsTo ? [] : [crossing])];
  });
}

/** The axis that a unit vector lies along: 0 or 1, or -1 if it is slanted. */
export const axisOf = (direction) => direction.findIndex((part) => Math.abs(part) > 0.999999);
