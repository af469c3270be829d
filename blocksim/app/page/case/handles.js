// Find the shape, wall, corner or web at a point.
//
// A handle is {kind: "corner", key, ring, index}, or {kind, walls, normal}, where the kind is
// "wall", "web" or "shell". Each of the walls is {key, ring, index, side}: side 1 faces along the
// normal, and side -1 against it.

import {
  cornerOf,
  distance,
  distanceToEdge,
  dot,
  minus,
  overlap,
  reachOf,
  shareAlong,
  sizeOf,
} from "./geometry.js";
import { itemAt, wallsOf } from "./shapes.js";

// In pixels. A web must stay easy to hit, so a wall reaches less far into it than into its hole.
const CORNER_REACH = 5;
const INNER_REACH = 4;
const OUTER_REACH = 2;
const SHORTEST_EDGE = 9;

const PARALLEL = 0.9999;

/** Gives {handle}, {key} for a whole shape, or null. `pixel` is the length of one. */
export function pick(items, outline, point, pixel) {
  const spot = [...point, ...point];
  const near = [outline, ...items].filter(({ box }) => overlap(box, spot, CORNER_REACH * pixel));
  const within = itemAt(items, point);
  const isSolid = !within && itemAt([outline], point);
  const roomy = near.filter(({ box }) => Math.min(...sizeOf(box)) > SHORTEST_EDGE * pixel);
  const corner = least(
    roomy.flatMap((item) => cornersOf(item, pixel)),
    (each) => distance(each.point, point),
    CORNER_REACH * pixel,
  );
  if (corner) return { handle: { kind: "corner", ...address(corner) } };
  const reach = (isSolid ? OUTER_REACH : INNER_REACH) * pixel;
  const away = ({ from, to }) => distanceToEdge(point, from, to);
  const wall = least(roomy.flatMap(wallsOf), away, reach);
  if (wall) return { handle: wallHandle(wall) };
  if (within) return { key: within.key };
  const web = isSolid && webAt(items, outline, point, pixel);
  return web ? { handle: web } : null;
}

const address = ({ key, ring, index }) => ({ key, ring, index });

export function wallHandle(wall) {
  return { kind: "wall", walls: [{ ...address(wall), side: 1 }], normal: wall.normal };
}

/** The corners that are far enough apart to be told from one another on the screen. */
export function cornersOf({ key, shape, rings }, pixel) {
  if (shape.circle) return [];
  return rings.flatMap((own, ring) =>
    own
      .map((point, index) => ({ key, ring, index, point }))
      .filter(({ point, index }) =>
        [-1, 1].every((way) => distance(point, cornerOf(own, index + way)) > SHORTEST_EDGE * pixel),
      ),
  );
}

function least(candidates, measure, limit = Infinity) {
  let [best, lowest] = [null, limit];
  for (const each of candidates) {
    const value = measure(each);
    if (value < lowest) [best, lowest] = [each, value];
  }
  return best;
}

/** The first wall that a ray meets, as {wall, reach}; null if it meets none. */
export function firstWall(items, origin, direction) {
  const far = origin.map((own, axis) => own + 1e9 * direction[axis]);
  const [xs, ys] = [0, 1].map((axis) => [origin[axis], far[axis]].sort((a, b) => a - b));
  const walls = items
    .filter(({ box }) => overlap(box, [xs[0], ys[0], xs[1], ys[1]]))
    .flatMap(wallsOf);
  const reach = ({ from, to }) => reachOf(origin, direction, from, to);
  const wall = least(walls, reach);
  return wall && { wall, reach: reach(wall) };
}

/** The thinnest run of solid through a point that has two parallel sides. */
function webAt(items, outline, point, pixel) {
  const reach = Math.min(...sizeOf(outline.box)) / 3;
  const near = items.filter(({ box }) => overlap(box, [...point, ...point], reach));
  const straight = (some) => some.filter((item) => !item.shape.circle).flatMap(wallsOf);
  const height = (wall) => dot(minus(point, wall.from), wall.normal);
  const facing = straight(near)
    .filter((wall) => height(wall) > 0 && distance(wall.from, wall.to) > SHORTEST_EDGE * pixel)
    .filter(({ from, to }) => Math.abs(shareAlong(point, from, to) - 0.5) <= 0.5)
    .sort((a, b) => height(a) - height(b))
    .slice(0, 3)
    .map((wall) => ({ near: wall, far: firstWall([...near, outline], point, wall.normal) }))
    .filter(({ near, far }) => far && Math.abs(dot(far.wall.normal, near.normal)) > PARALLEL);
  const best = least(facing, ({ near, far }) => height(near) + far.reach, 2 * reach);
  return best && chained(straight(items), best.near, best.far.wall, pixel / 20);
}

/** The web with all the walls that line it: those that face one another, on and on. */
function chained(walls, near, far, noise) {
  const { normal } = near;
  const tangent = [-normal[1], normal[0]];
  const span = ({ from, to }) => [dot(from, tangent), dot(to, tangent)].sort((a, b) => a - b);
  const inLine = (own, side) =>
    walls
      .filter((wall) => side * dot(wall.normal, normal) > PARALLEL)
      .filter((wall) => Math.abs(dot(minus(wall.from, own.from), normal)) < noise)
      .map((wall) => ({ ...address(wall), side, span: span(wall) }));
  const isShell = far.key === "block";
  const rest = new Set([...inLine(near, 1), ...(isShell ? [] : inLine(far, -1))]);
  const found = [{ side: -1, span: isShell ? [-Infinity, Infinity] : span(far) }];
  for (const wall of found) {
    for (const other of rest) {
      const faces = other.span[0] < wall.span[1] - noise && wall.span[0] < other.span[1] - noise;
      if (other.side !== wall.side && faces && rest.delete(other)) found.push(other);
    }
  }
  const own = found.slice(1).map(({ span, ...wall }) => wall);
  const outer = isShell ? address(far) : null;
  return own.length ? { kind: isShell ? "shell" : "web", walls: own, normal, outer } : null;
}

export const keysOf = (handle) => [...new Set((handle.walls ?? [handle]).map(({ key }) => key))];

/** The handle with its keys renamed by a function. */
export function renamedHandle(handle, renamed) {
  const own = (each) => ({ ...each, key: renamed(each.key) });
  return handle.walls ? { ...handle, walls: handle.walls.map(own) } : own(handle);
}
