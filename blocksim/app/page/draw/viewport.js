// A drawing surface: two canvases to one scale, with zoom, pan, and a cross that keys can move.

import { centreOf, distance, minus, plus, sizeOf } from "../case/geometry.js";
import { h } from "../dom.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const DRAG_PIXELS = 3;
const CROSS_PIXELS = 4;

/** The way that an arrow key points, with y up; ten times as far with Shift. */
export function arrowOf(event) {
  return ARROWS[event.key]?.map((part) => part * (event.shiftKey ? 10 : 1));
}

/** Clear a canvas to a size in CSS pixels, and give its context in those. */
export function blank(canvas, width, height) {
  const [columns, rows] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) {
    [canvas.width, canvas.height] = [columns, rows];
  }
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

/** What is in sight: `scale` pixels to a unit, around `centre`. */
export class Sight {
  constructor(width, height, scale, centre, yDown = false) {
    Object.assign(this, { width, height, scale, centre, yDown, pixel: 1 / scale });
    const upward = yDown ? scale : -scale;
    const origin = [width / 2 - scale * centre[0], height / 2 - upward * centre[1]];
    this.matrix = [scale, 0, 0, upward, ...origin];
  }

  /** The largest that shows a box with `margins` of pixels: left, top, right and bottom. */
  static around(box, width, height, [left, top, right, bottom], yDown = false) {
    const [across, through] = sizeOf(box).map((side) => Math.abs(side) || 1);
    const scale = Math.max(
      Math.min((width - left - right) / across, (height - top - bottom) / through),
      1e-12,
    );
    const offset = [right - left, (bottom - top) * (yDown ? 1 : -1)];
    return new Sight(width, height, scale, plus(centreOf(box), offset, 0.5 / scale), yDown);
  }

  toScreen([x, y]) {
    const [a, , , d, e, f] = this.matrix;
    return [a * x + e, d * y + f];
  }

  toWorld([x, y]) {
    const [a, , , d, e, f] = this.matrix;
    return [(x - e) / a, (y - f) / d];
  }

  /** A path in the drawing's coordinates, as one on the screen. */
  path(world) {
    const path = new Path2D();
    path.addPath(world, new DOMMatrix(this.matrix));
    return path;
  }
}

/**
 * `owner` has `bounds()`, `paint()`, `point(place)` for the pointer's place or null, `key(event)`
 * that says whether it took the key, and `press(place, event)`. That may return a gesture with
 * `move(step, event)`, `end()`, `click()` and `cancel()`.
 */
export class Viewport {
  /** The place of the pointer or of the cross, and whether it is the cross's. */
  place = null;
  hasCross = false;
  gesture = null;
  #sight = null;
  #isFitted = true;

  constructor(label, margins, owner) {
    Object.assign(this, { margins, owner, below: h("canvas.below"), above: h("canvas.above") });
    const properties = { tabIndex: 0, role: "application", "aria-label": label };
    this.element = h(".viewport", properties, this.below, this.above);
    const listen = (name, listener) =>
      this.element.addEventListener(name, listener, { passive: false });
    listen("pointerdown", (event) => this.#press(event));
    listen("pointermove", (event) => this.#move(event));
    listen("pointerup", () => this.#release());
    listen("pointercancel", () => this.#cancel());
    listen("pointerleave", () => this.gesture || this.#point(null));
    listen("contextmenu", (event) => event.preventDefault());
    listen("keydown", (event) => this.#key(event) && event.preventDefault());
    listen("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      if (!this.gesture) this.zoom(Math.exp(-pixels / 500), this.#placeOf(event));
    });
    new ResizeObserver(([{ contentRect }]) => {
      this.size = [contentRect.width, contentRect.height];
      if (contentRect.width) owner.paint();
    }).observe(this.element);
  }

  /** The same object for as long as nothing moves; null until the element has a size. */
  get sight() {
    if (!this.size?.[0] || !this.size[1]) return null;
    const { box, yDown } = this.owner.bounds();
    const old = this.#sight;
    const { scale, centre } =
      old && (this.gesture || !this.#isFitted)
        ? old
        : Sight.around(box, ...this.size, this.margins, yDown);
    const sight = new Sight(...this.size, scale, centre, yDown);
    const isOld = old?.width === sight.width && String(old.matrix) === String(sight.matrix);
    this.#sight = isOld ? old : sight;
    return this.#sight;
  }

  fit() {
    this.#isFitted = true;
    this.owner.paint();
  }

  zoom(factor, about = this.sight.centre) {
    const { scale, centre } = this.sight;
    const whole = Sight.around(this.owner.bounds().box, ...this.size, this.margins).scale;
    const own = Math.min(Math.max(scale * factor, whole / 4), whole * 500);
    this.#isFitted = false;
    this.look(plus(about, minus(centre, about), scale / own), own);
  }

  look(centre, scale = this.#sight.scale) {
    this.#sight = new Sight(...this.size, scale, centre, this.#sight.yDown);
    this.owner.paint();
  }

  #screenOf(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  #placeOf(event) {
    return this.sight.toWorld(this.#screenOf(event));
  }

  #point(place, hasCross = false) {
    Object.assign(this, { place, hasCross });
    this.owner.point(place);
  }

  #press(event) {
    if (this.gesture || !this.sight) return;
    // First, so that a field that is being typed in applies to the selection that it was for.
    this.element.focus({ preventScroll: true, focusVisible: false });
    this.element.setPointerCapture(event.pointerId);
    const sight = this.sight;
    const pan = {
      move: (step) => {
        this.#isFitted = false;
        this.look(minus(sight.centre, step));
      },
    };
    const own = event.button === 0 ? this.owner.press(this.#placeOf(event), event) : null;
    this.gesture = { ...pan, ...own, sight, from: this.#screenOf(event), hasMoved: false };
  }

  #move(event) {
    if (!this.sight) return;
    const { gesture } = this;
    const to = this.#screenOf(event);
    if (gesture && (gesture.hasMoved || distance(to, gesture.from) >= DRAG_PIXELS)) {
      gesture.hasMoved = true;
      gesture.move(minus(gesture.sight.toWorld(to), gesture.sight.toWorld(gesture.from)), event);
    }
    this.#point(this.sight.toWorld(to));
  }

  #release() {
    const { gesture } = this;
    this.gesture = null;
    if (gesture) gesture[gesture.hasMoved ? "end" : "click"]?.();
    this.owner.paint();
  }

  #cancel() {
    this.gesture?.cancel?.();
    this.gesture = null;
    this.owner.paint();
  }

  #key(event) {
    if (this.gesture) {
      if (event.key === "Escape") this.#cancel();
      return true;
    }
    if (this.owner.key?.(event)) return true;
    if (event.ctrlKey || event.metaKey || event.altKey || !this.sight) return false;
    const { sight } = this;
    const [arrow, place] = [arrowOf(event), this.place ?? sight.centre];
    if (arrow) {
      const [x, y] = plus(sight.toScreen(place), [arrow[0], -arrow[1]], CROSS_PIXELS);
      const own = sight.toWorld([x, y]);
      if (x < 0 || y < 0 || x > sight.width || y > sight.height) {
        this.#isFitted = false;
        this.look(own);
      }
      this.#point(own, true);
    } else if (event.key === "Enter" || event.key === " ") {
      // A cross that cannot be seen yet is only shown.
      if (this.hasCross) this.owner.press(place, event)?.click?.();
      this.#point(place, true);
    } else if (event.key === "+" || event.key === "=") this.zoom(1.5, place);
    else if (event.key === "-") this.zoom(1 / 1.5, place);
    else if (event.key === "0") this.fit();
    else return false;
    return true;
  }
}
