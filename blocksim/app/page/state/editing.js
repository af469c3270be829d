// What the user can do to the selected shapes, by whichever button, key or drag.

import { catalogue, fromMm } from "../case/catalogue.js";
import { cornerAt, withCornerAt, withWallsMoved } from "../case/dragging.js";
import * as edits from "../case/edits.js";
import { centreOf, dot, plus, sizeOf } from "../case/geometry.js";
import { keysOf, renamedHandle, wallHandle } from "../case/handles.js";
import { itemOf, wallsOf } from "../case/shapes.js";
import { commit, NOTHING_SELECTED, undo } from "./history.js";
import { items, layoutHoles, outline } from "./solving.js";
import { state, tables, update } from "./store.js";

export const LAYOUT_GONE = {
  text: "The layout has become plain shapes, so that its holes can be edited one by one.",
  action: { label: "Undo", run: undo },
};

let clipboard = [];

/** The grid's step in the case's units; 0 where snapping is off. */
export const grid = () => fromMm(tables(), state.snapMm);

/** How far an arrow key moves things. */
export const keyStep = () => grid() || fromMm(tables(), 0.1);

export function selected() {
  const keys = new Set(state.selection);
  return [outline(), ...items()].filter((item) => keys.has(item.key));
}

export function select(keys, handle = null) {
  update({
    selection: handle ? keysOf(handle) : keys,
    handle,
    tab: keys.length || handle ? "shapes" : state.tab,
  });
}

/**
 * The selection as {tables, keys, handle} that an edit can start from. A layout's holes are not
 * in the tables, so they are put there first. Null while they are not known.
 */
export function editable(keys = state.selection, handle = state.handle, always = false) {
  if (!always && !keys.some((key) => key.startsWith("layout")))
    return { tables: tables(), keys, handle };
  const holes = layoutHoles({ exact: true });
  if (!holes) return null;
  const { renamed, ...plain } = edits.withoutLayout(tables(), holes);
  return { ...plain, keys: keys.map(renamed), handle: handle && renamedHandle(handle, renamed) };
}

/** Make `change(editable)` a step. It gives the new `tables`, and any `keys` and `shift`. */
export function edit(change, start = editable()) {
  if (!start) return;
  const { keys = start.keys, shift = [0, 0], ...own } = change(start);
  const hadLayout = Boolean(tables().layout);
  commit({ tables: own.tables, shift: plus(state.design.shift, shift) });
  update({ selection: keys, handle: keys === start.keys ? start.handle : null });
  if (hadLayout && !own.tables.layout) update({ notice: LAYOUT_GONE });
}

const hasShapes = () => state.selection.length > 0 && !state.selection.includes("block");

/** Move whatever is held or selected. */
export function nudge(step) {
  edit(({ tables, keys, handle }) => {
    if (handle?.walls) return withWallsMoved(tables, handle, () => dot(step, handle.normal));
    if (handle) return withCornerAt(tables, handle, plus(cornerAt(tables, handle), step));
    if (!hasShapes()) return { tables };
    return { tables: edits.changed(tables, keys, (shape) => edits.shifted(shape, step)) };
  });
}

export function remove() {
  if (!hasShapes()) return;
  edit(({ tables, keys }) => ({ tables: edits.removed(tables, keys), keys: [] }));
}

export function refill(keys, filling, { selects = true } = {}) {
  const change = (start) => ({
    ...edits.refilled(start.tables, start.keys, filling),
    ...(selects ? {} : { keys: [] }),
  });
  edit(change, editable(keys, null));
}

/** What the tool "fill" or "line" gives a shape; plain air, if it has that already. */
export function toolFilling(tool, shape) {
  const [foil, bare] = [catalogue.foil, catalogue.bare_wall];
  const walls = { both: [foil, foil], inner: [foil, bare], outer: [bare, foil] }[state.lining];
  const own = tool === "fill" ? { material: state.filling } : { emissivity: walls };
  const [key] = Object.keys(own);
  return String(shape[key]) === String(own[key]) ? {} : own;
}

export function copy() {
  if (hasShapes()) clipboard = selected().map((item) => item.shape);
}

/** Add shapes where they are, or at the nearest place that has room for them. */
export function place(shapes = clipboard, { mustMove = true } = {}) {
  if (!shapes.length) return;
  const moving = shapes.map((shape) => itemOf(shape));
  const aside = mustMove ? 4 * keyStep() : 0;
  const step = edits.stepToRoom(moving, items(), outline().box, keyStep()) ?? [aside, aside];
  add(shapes.map((shape) => edits.shifted(shape, step)));
}

export function add(shapes) {
  edit(({ tables }) => edits.added(tables, shapes), editable([], null));
  update({ tool: "select", tab: "shapes" });
}

export function duplicate() {
  if (hasShapes()) place(selected().map((item) => item.shape));
}

/** A rectangle or a circle of a size that suits the block. */
export function usualShape(kind, center = centreOf(outline().box)) {
  const round = (value) => Math.round(value / keyStep()) * keyStep();
  const depth = Math.max(round(Math.min(...sizeOf(outline().box)) / 24), keyStep());
  const [x, y] = center.map(round);
  const shape = {
    rectangle: { rectangle: [x - 3 * depth, y - depth, x + 3 * depth, y + depth] },
    circle: { circle: { center: [x, y], diameter: 2 * depth } },
  }[kind];
  return edits.shifted(shape, [0, 0]);
}

/** Select the next shape, or with -1 the one before. The outline comes last. */
export function selectNext(way) {
  const keys = [...items().map((item) => item.key), "block"];
  const index = keys.indexOf(state.selection.at(-1));
  select([keys.at(index < 0 ? Math.min(way, 0) : (index + way) % keys.length)]);
}

/** Hold the next "wall" or "corner" of the selected shape. */
export function holdNext(kind, way) {
  const [item] = selected();
  if (!item || (item.shape.circle && kind === "corner")) return;
  const walls = wallsOf(item);
  const held = state.handle?.kind === kind && (state.handle.walls?.[0] ?? state.handle);
  const index = walls.findIndex(({ ring, index }) => held.ring === ring && held.index === index);
  const wall = walls.at(index < 0 ? Math.min(way, 0) : (index + way) % walls.length);
  select(
    [],
    kind === "wall"
      ? wallHandle(wall)
      : { kind, key: wall.key, ring: wall.ring, index: wall.index },
  );
}

export const deselect = () => update(NOTHING_SELECTED);
