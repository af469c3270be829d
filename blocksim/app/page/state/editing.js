// What the user can do to the selected shapes, by whichever button, key or drag.

import { catalogue, fromMm, unitsOf } from "../case/catalogue.js";
import { cornerAt, withCornerAt, withWallsMoved } from "../case/dragging.js";
import * as edits from "../case/edits.js";
import { centreOf, dot, middle, plus, sizeOf, tidy } from "../case/geometry.js";
import { keysOf, pick, renamedHandle, wallHandle } from "../case/handles.js";
import { itemOf, mapped, wallsOf } from "../case/shapes.js";
import { commit, NOTHING_SELECTED, undoNotice } from "./history.js";
import { items, layoutHoles, outline } from "./solving.js";
import { state, tables, update } from "./store.js";

export const LAYOUT_GONE = undoNotice(
  "The layout has become plain shapes, so that its holes can be edited one by one.",
);

let clipboard = { shapes: [], mm: 1 };

/** The grid's step in the case's units; 0 where snapping is off. */
export const grid = (mm = state.snapMm) =>
  unitsOf(tables()) === "in" ? mm / 20 : tidy(fromMm(tables(), mm));

/** How far an arrow key moves things. */
export const keyStep = () => grid() || grid(0.1);

export function selected() {
  const keys = new Set(state.selection);
  return [outline(), ...items()].filter((item) => keys.has(item.key));
}

let holesOf = null;

/** Let go of what is no longer there. A layout that changes makes other holes under the same keys. */
export function followSelection() {
  const isOtherLayout = holesOf !== tables().layout;
  holesOf = tables().layout;
  if (!state.selection.length) return;
  const byKey = new Map(selected().map((item) => [item.key, item]));
  const parts = state.handle ? (state.handle.walls ?? [state.handle]) : [];
  const holds =
    state.selection.every(
      (key) => byKey.has(key) && !(isOtherLayout && key.startsWith("layout")),
    ) && parts.every(({ key, ring, index }) => byKey.get(key)?.rings[ring]?.[index]);
  if (!holds) Object.assign(state, NOTHING_SELECTED);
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

/**
 * Make `change(editable)` a step. It gives the new `tables`, and any `keys` and `shift`; or null
 * where it cannot be done. This then gives a complaint.
 */
export function edit(change, start = editable()) {
  if (!start)
    return update({
      notice: {
        text: "The layout’s holes are not known while it is being solved, or has a fault.",
      },
    });
  const changed = change(start);
  if (!changed) return "That would leave nothing of a shape.";
  const { keys = start.keys, shift = [0, 0], ...own } = changed;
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
  if (!hasShapes() || (state.handle && !selected()[0].shape.circle)) return;
  edit(({ tables, keys }) => ({ tables: edits.removed(tables, keys), keys: [] }));
}

export function refill(keys, filling, { selects = true } = {}) {
  const change = (start) => ({
    ...edits.refilled(start.tables, start.keys, filling),
    ...(selects ? {} : { keys: [] }),
  });
  edit(change, editable(keys, null));
}

/** The material of the tool "fill". One that belonged to another case gives way to the usual. */
export function filling(given = tables()) {
  const isKnown = [catalogue.library, given.materials ?? {}].some((own) =>
    Object.hasOwn(own, state.filling),
  );
  return isKnown ? state.filling : catalogue.usual_filling;
}

/** What the tool "fill" or "line" gives a shape; plain air, if it has that already. */
export function toolFilling(tool, shape, given = tables()) {
  const [foil, bare] = [catalogue.foil, catalogue.bare_wall];
  const walls = { both: [foil, foil], inner: [foil, bare], outer: [bare, foil] }[state.lining];
  const own = tool === "fill" ? { material: filling(given) } : { emissivity: walls };
  const [key] = Object.keys(own);
  return String(shape[key]) === String(own[key]) ? {} : own;
}

export function copy() {
  if (hasShapes())
    clipboard = { shapes: selected().map((item) => item.shape), mm: 1 / fromMm(tables(), 1) };
}

export function paste() {
  const scale = fromMm(tables(), clipboard.mm);
  place(clipboard.shapes.map((shape) => mapped(shape, (point) => plus([0, 0], point, scale))));
}

/** Add shapes where they are, or at the nearest place that has room for them. */
export function place(shapes, { mustMove = true } = {}) {
  if (!shapes.length) return;
  const moving = shapes.map((shape) => itemOf(shape));
  const aside = mustMove ? 4 * keyStep() : 0;
  const step = edits.stepToRoom(moving, items(), outline().box, keyStep());
  add(shapes.map((shape) => edits.shifted(shape, step ?? [aside, aside])));
  if (!step)
    update({
      notice: undoNotice(
        "There is no free place of that size. Move the new shape, or make it smaller.",
      ),
    });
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
export function selectNext(way, { keeps = false } = {}) {
  const keys = [...items().map((item) => item.key), "block"];
  const index = keys.indexOf(state.selection.at(-1));
  const next = keys.at(index < 0 ? Math.min(way, 0) : (index + way) % keys.length);
  select(
    keeps && hasShapes()
      ? [...new Set([...state.selection, next])].filter((key) => key !== "block")
      : [next],
  );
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

/** Hold the web that lies behind the held wall. */
export function holdWeb(pixel) {
  const [held] = state.handle?.kind === "wall" ? state.handle.walls : [];
  const wall =
    held &&
    wallsOf(selected()[0]).find(({ ring, index }) => held.ring === ring && held.index === index);
  const fine = pixel / 20;
  const found =
    wall && pick(items(), outline(), plus(middle(wall.from, wall.to), wall.normal, 6 * fine), fine);
  if (found?.handle) select([], found.handle);
}
