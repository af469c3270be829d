// What a click and a drag do on the section. See `Viewport` for the form of a gesture.

import { cornerAt, offsetOf, withCornerAt, withWallsMoved } from "../case/dragging.js";
import { added, changed, shapeAt, shifted } from "../case/edits.js";
import {
  axisOf,
  boxAround,
  boxOf,
  centreOf,
  distance,
  dot,
  minus,
  overlap,
  plus,
  tidy,
} from "../case/geometry.js";
import { pick } from "../case/handles.js";
import { itemAt } from "../case/shapes.js";
import { Snapping } from "../case/snapping.js";

import * as editing from "../state/editing.js";
import { cancel, commit, preview } from "../state/history.js";
import { items, outline } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";

const CLOSING_PIXELS = 7;

/** The change for a step, or for as much of it as leaves every shape its form. */
function asFarAsItGoes(change, step) {
  let [best, low, high] = [change(step), 0, 1];
  if (best) return best;
  while (high - low > 1e-3) {
    const share = (low + high) / 2;
    const own = change(plus([0, 0], step, share));
    if (own) [best, low] = [own, share];
    else high = share;
  }
  return best ?? { tables: tables() };
}

export class Gestures {
  /** What is being drawn: the box of a selection, the corners of a polygon, and the snapping. */
  marquee = null;
  corners = [];
  snapping = null;

  constructor(viewport) {
    this.viewport = viewport;
  }

  targetAt(place) {
    if (state.tool === "select") return pick(items(), outline(), place, this.viewport.sight.pixel);
    const item = ["fill", "line"].includes(state.tool) && itemAt(items(), place);
    return item ? { key: item.key } : null;
  }

  press(place, event) {
    if (state.tool === "polygon") return { click: () => this.#addCorner(place) };
    if (["rectangle", "circle"].includes(state.tool)) return this.#drawing(place);
    const target = this.targetAt(place);
    if (state.tool !== "select") {
      const filling = () => editing.toolFilling(state.tool, itemAt(items(), place).shape);
      return { click: () => target && editing.refill([target.key], filling(), { selects: false }) };
    }
    const isAdding = event.shiftKey && target?.handle?.kind !== "corner";
    if (!target || isAdding) return this.#selecting(place, isAdding);
    if (target.handle) editing.select([], target.handle);
    else
      editing.select(
        !state.handle && state.selection.includes(target.key) ? state.selection : [target.key],
      );
    return {
      ...this.#dragging(event.ctrlKey || event.metaKey),
      click: () => target.key && editing.select([target.key]),
    };
  }

  #snappingWithout(keys) {
    const own = new Set(keys);
    const others = items().filter((item) => !own.has(item.key));
    return new Snapping(others, outline(), editing.grid(), this.viewport.sight.pixel);
  }

  /** A gesture that shows `change(step, event)` as it goes, and makes it one step at its end. */
  #previewing(snapping, change) {
    const { shift: before } = state.design;
    const { centre } = this.viewport.sight;
    const { selection, handle } = state;
    const hadLayout = tables().layout;
    const finish = () => {
      this.snapping = null;
    };
    return {
      move: (step, event) => {
        this.snapping = Object.assign(snapping, { isOff: event.altKey });
        const { tables: own, shift = [0, 0], ...chosen } = change(step, event);
        const whole = plus(before, shift);
        const hasShifted = String(whole) !== String(state.design.shift);
        preview({ tables: own, shift: whole });
        update(chosen);
        // The origin follows the block's corner. The view follows too, so that nothing jumps.
        if (hasShifted) this.viewport.look(plus(centre, shift));
      },
      end() {
        finish();
        commit();
        update({
          tool: "select",
          ...(hadLayout && !tables().layout ? { notice: editing.LAYOUT_GONE } : {}),
        });
      },
      cancel() {
        finish();
        cancel();
        update({ selection, handle });
      },
    };
  }

  #dragging(isCopy) {
    const start = editing.editable();
    if (!start) return { move() {} };
    const { keys, handle } = start;
    const snapping = this.#snappingWithout(isCopy && !handle ? [] : state.selection);
    const box = boxAround(editing.selected());
    const isRound = editing.selected()[0].shape.circle;
    const change = (step, event) => {
      if (handle?.walls) {
        const length = this.#wallStep(start, dot(step, handle.normal), isRound);
        return withWallsMoved(start.tables, handle, () => length);
      }
      if (handle) {
        const place = snapping.point(plus(cornerAt(start.tables, handle), step));
        return withCornerAt(start.tables, handle, place, event.shiftKey);
      }
      const places = (axis) => [box[axis], centreOf(box)[axis], box[axis + 2]];
      const snapped = step.map((part, axis) => snapping.step(axis, places(axis), part));
      const move = (shape) => shifted(shape, snapped);
      if (!isCopy) return { tables: changed(start.tables, keys, move) };
      const copies = added(
        start.tables,
        keys.map((key) => move(shapeAt(start.tables, key))),
      );
      return { tables: copies.tables, selection: copies.keys };
    };
    return this.#previewing(snapping, (step, event) => ({
      selection: keys,
      handle,
      ...asFarAsItGoes((own) => change(own, event), step),
    }));
  }

  /** A level or upright wall snaps to its place. Any other, and a web, moves by whole steps. */
  #wallStep({ tables: own, handle: { kind, walls, normal } }, length, isRound) {
    if (isRound) return this.snapping.length(2 * length) / 2;
    const axis = axisOf(normal);
    if (axis < 0 || kind === "web") return this.snapping.length(length);
    const [sign, offset] = [Math.sign(normal[axis]), offsetOf(own, walls[0], normal)];
    return sign * this.snapping.place(axis, sign * (offset + length)) - offset;
  }

  #selecting(place, isAdding) {
    const kept = isAdding && !state.handle ? state.selection.filter((key) => key !== "block") : [];
    const finish = () => {
      this.marquee = null;
    };
    return {
      move: (step) => {
        this.marquee = boxOf([place, plus(place, step)]);
        const caught = items().filter((item) => overlap(item.box, this.marquee));
        editing.select([...new Set([...kept, ...caught.map((item) => item.key)])]);
      },
      end: finish,
      cancel: finish,
      click() {
        const key = itemAt(items(), place)?.key;
        editing.select(
          kept.includes(key) ? kept.filter((own) => own !== key) : [...kept, ...(key ? [key] : [])],
        );
      },
    };
  }

  #drawing(place) {
    const [kind, start, snapping] = [state.tool, tables(), this.#snappingWithout([])];
    const from = snapping.point(place);
    const least = editing.keyStep();
    const change = (step) => {
      const to = snapping.point(plus(place, step));
      const corner = minus(to, from).map((size, axis) => tidy(from[axis] + (size || least)));
      const diameter = snapping.length(2 * distance(from, to)) || least;
      const shape =
        kind === "circle"
          ? { circle: { center: from, diameter } }
          : { rectangle: boxOf([from, corner]) };
      const own = added(start, [shape]);
      return { tables: own.tables, selection: own.keys, handle: null, tab: "shapes" };
    };
    return {
      ...this.#previewing(snapping, change),
      click: () => editing.add([editing.usualShape(kind, place)]),
    };
  }

  /** A click on the first or the last corner closes the polygon. */
  #addCorner(place) {
    const isNear = (own) =>
      own && distance(own, place) < CLOSING_PIXELS * this.viewport.sight.pixel;
    if (!isNear(this.corners[0]) && !isNear(this.corners.at(-1))) {
      this.corners.push(this.#snappingWithout([]).point(place));
    } else if (this.corners.length > 2) editing.add([{ polygon: this.corners.splice(0) }]);
    update();
  }
}
