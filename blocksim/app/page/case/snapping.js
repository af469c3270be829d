// Snap a drag to the grid, and to the sides of other shapes.

import { centreOf, tidy } from "./geometry.js";

const REACH_PIXELS = 3;

/** One drag's snapping. `guides` holds the x and the y of any side that it has snapped to. */
export class Snapping {
  guides = [null, null];
  /** Set while Alt is held. Places are then rounded to about a pixel. */
  isOff = false;

  constructor(others, outline, grid, pixel) {
    const sides = (axis) => [outline, ...others].flatMap(({ box }) => [box[axis], box[axis + 2]]);
    this.lines = [0, 1].map((axis) => [...sides(axis), centreOf(outline.box)[axis]]);
    this.pixel = pixel;
    this.grid = grid;
  }

  /** A length in whole steps of the grid. */
  length(value) {
    const grid = (!this.isOff && this.grid) || 10 ** Math.floor(Math.log10(this.pixel));
    return tidy(Math.round(value / grid) * grid);
  }

  /** The step along an axis that puts one of `places` on a side, or else `fallback`. */
  step(axis, places, step, fallback = this.length(step)) {
    let [best, miss] = [fallback, this.isOff || !this.grid ? 0 : REACH_PIXELS * this.pixel];
    this.guides[axis] = null;
    for (const line of this.lines[axis]) {
      for (const place of places) {
        if (Math.abs(place + step - line) < miss) {
          [best, miss] = [line - place, Math.abs(place + step - line)];
          this.guides[axis] = line;
        }
      }
    }
    return best;
  }

  /** A coordinate on a side, or else on the grid. */
  place(axis, value) {
    return this.step(axis, [0], value);
  }

  point(point) {
    return point.map((value, axis) => this.place(axis, value));
  }
}
