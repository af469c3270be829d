// Changes to a case's shapes. Each takes the tables and gives new ones; the server judges them.

import {
  boxAround,
  centreOf,
  distance,
  encloses,
  minus,
  overlap,
  plus,
  sizeOf,
  tidy,
} from "./geometry.js";
import { itemOf, mapped, outlineOf, pointIn, wktOf } from "./shapes.js";
import { at, withValue } from "./tables.js";

const listOf = (shape) => (shape.material ? "inserts" : "cavities");

export const shapeAt = (tables, key) =>
  key === "block" ? outlineOf(tables.block).shape : at(tables, key.split("."));

export const shifted = (shape, step) => mapped(shape, (point) => plus(point, step));

/** Replace shapes by their keys; null deletes one. See `withOutline` for the key "block". */
export function withShapes(tables, byKey) {
  const changed = (list) =>
    tables[list].map((shape, index) => byKey.get(`${list}.${index}`) ?? shape);
  const kept = (list) => changed(list).filter((_, index) => byKey.get(`${list}.${index}`) !== null);
  const own = { ...tables, cavities: kept("cavities"), inserts: kept("inserts") };
  const followed = (mark) => {
    const key = [...byKey.keys()].find((each) => holds(shapeAt(tables, each), mark));
    if (!key) return [mark];
    return byKey.get(key) ? [pointIn(itemOf(byKey.get(key)))] : [];
  };
  return withGripMarks(own, gripMarks(tables).flatMap(followed));
}

// A grip hole is marked by a point within it, which must go wherever the hole goes.
export const GRIP_MARKS = ["declare", "grip_holes"];
const gripMarks = (tables) => at(tables, GRIP_MARKS) ?? [];
const withGripMarks = (tables, marks) =>
  withValue(tables, GRIP_MARKS, marks.length ? marks : undefined);
const holds = (shape, point) => encloses(itemOf(shape).rings, point);

export const isGripHole = (tables, shape) => gripMarks(tables).some((mark) => holds(shape, mark));

export function withGripHoles(tables, keys, isOn) {
  const shapes = keys.map((key) => shapeAt(tables, key));
  const others = gripMarks(tables).filter((mark) => !shapes.some((shape) => holds(shape, mark)));
  return withGripMarks(tables, [
    ...others,
    ...(isOn ? shapes.map((shape) => pointIn(itemOf(shape))) : []),
  ]);
}

export function changed(tables, keys, change) {
  return withShapes(tables, new Map(keys.map((key) => [key, change(shapeAt(tables, key))])));
}

export const removed = (tables, keys) => changed(tables, keys, () => null);

/** Gives {tables, keys}, with the keys of the new shapes. */
export function added(tables, shapes) {
  const lists = { cavities: [...tables.cavities], inserts: [...tables.inserts] };
  const keys = shapes.map((shape) => `${listOf(shape)}.${lists[listOf(shape)].push(shape) - 1}`);
  return { tables: { ...tables, ...lists }, keys };
}

/** Give shapes a {material} or an {emissivity}, or with {} plain air. Gives {tables, keys}. */
export function refilled(tables, keys, filling) {
  const own = ({ material, emissivity, ...shape }) => ({ ...shape, ...filling });
  const shapes = keys.map((key) => own(shapeAt(tables, key)));
  if (keys.every((key) => key.startsWith(listOf(filling)))) {
    return { tables: changed(tables, keys, own), keys };
  }
  return added(withGripMarks(removed(tables, keys), gripMarks(tables)), shapes);
}

/** Put the layout's holes in its place. Gives the tables, and a function from old keys to new. */
export function withoutLayout({ layout, ...tables }, holes) {
  const own = added({ ...tables, inserts: [] }, [...holes.shapes, ...tables.inserts]);
  const first = { layout: 0, inserts: holes.shapes.length };
  const renamed = (key) => {
    const [list, index] = key.split(".");
    return list in first ? own.keys[first[list] + Number(index)] : key;
  };
  return { tables: withGripMarks(own.tables, holes.grip_holes), renamed };
}

/**
 * Give the block another edge. Its box must start at (0, 0), so all may have to move.
 * Gives {tables, shift}.
 */
export function withOutline(tables, shape) {
  const shift = minus([0, 0], itemOf(shape).box);
  const { rings, box } = itemOf(shifted(shape, shift));
  const { outline, width, thickness, ...rest } = tables.block;
  const size = shape.rectangle ? { width: box[2], thickness: box[3] } : { outline: wktOf(rings) };
  let own = { ...tables, block: { ...size, ...rest } };
  if (shift.some(Boolean)) {
    const point = (each) => plus(each, shift).map(tidy);
    const shapes = (list) => list.map((each) => shifted(each, shift));
    const places = [
      [["cavities"], shapes],
      [["inserts"], shapes],
      [["layout", "grip_holes"], shapes],
      [GRIP_MARKS, (list) => list.map(point)],
      ...Object.keys(tables.probes ?? {}).map((name) => [["probes", name], point]),
    ];
    for (const [path, move] of places)
      own = withValue(own, path, at(own, path) && move(at(own, path)));
  }
  return { tables: own, shift };
}

/** The shortest step that takes `moving` items to a free place in the block; null if none is. */
export function stepToRoom(moving, others, frame, grid) {
  const box = boxAround(moving);
  const margin = Math.min(...sizeOf(frame)) / 40;
  const stride = Math.ceil(Math.max(...sizeOf(frame)) / 80 / grid) * grid;
  const range = (axis) => {
    const first = Math.ceil((frame[axis] + margin - box[axis]) / stride);
    const last = Math.floor((frame[axis + 2] - margin - box[axis + 2]) / stride);
    return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * stride);
  };
  const centre = centreOf(box);
  return (
    range(0)
      .flatMap((dx) => range(1).map((dy) => [dx, dy]))
      .sort((a, b) => distance(plus(centre, a), centre) - distance(plus(centre, b), centre))
      .find((step) => {
        const there = [...plus(box, step), ...plus(box.slice(2), step)];
        return !others.some((other) => overlap(there, other.box, margin));
      }) ?? null
  );
}
