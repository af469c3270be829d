// The picture of a reading: the drawing's file, what was read over it, and the clicks on it.

import {
  applied,
  boxOf,
  centreOf,
  distance,
  encloses,
  middle,
  plus,
  signedArea,
  sizeOf,
} from "../case/geometry.js";
import { itemAt, itemsOf, outlineOf } from "../case/shapes.js";
import { remembering } from "../dom.js";
import { drawOriginal, prepared } from "../draw/original.js";
import {
  CHOSEN,
  COLD,
  drawCross,
  drawFaults,
  label,
  paint,
  pathThrough,
  stroke,
  WARM,
} from "../draw/pen.js";
import { drawFills, drawLining, sectionOf } from "../draw/section.js";
import { blank, Viewport } from "../draw/viewport.js";
import { toolFilling } from "../state/editing.js";
import { changeReading, markedTables, readingResult, setKeys, shown } from "../state/reading.js";
import { state, update } from "../state/store.js";

const LABEL = "The drawing. The arrow keys move a cross, and Enter clicks there.";
const READ = "#d1127a";
const SNAP_PIXELS = 7;

/** The turn that brings each side, as it is seen, to the bottom. */
export const TURNS = { bottom: 0, left: 90, top: 180, right: 270 };

export function insideFace() {
  const quarters = Math.round(Number(state.reading.keys.rotate ?? 0) / 90) || 0;
  return Object.keys(TURNS)[((quarters % 4) + 4) % 4];
}

/** A width that was given belongs to one outline, turned one way. Its scale holds for any. */
function keptScale() {
  const { keys, scale } = state.reading;
  const placement = keys.drawing_width && !shown()?.fault && shown()?.placement;
  return { scale: scale ?? (placement ? Math.hypot(placement[0], placement[1]) : null) };
}

export function chooseFace(face) {
  const turn = Number(state.reading.keys.rotate ?? 0) || 0;
  setKeys({ rotate: TURNS[face] + turn - 90 * Math.round(turn / 90) }, keptScale());
}

export function chooseOutline(point) {
  setKeys({ outline_at: point }, { ...keptScale(), marks: [] });
}

/** The section in the case's coordinates, with its way back to the file's. */
const overlayOf = remembering((result, marks) => {
  if (!result?.tables) return null;
  const own = markedTables(result, marks);
  const items = itemsOf(own.cavities, null, own.inserts);
  const { rings, box } = outlineOf(own.block);
  const { a, b, c, d, e, f } = new DOMMatrix(result.placement).inverse();
  const back = [a, b, c, d, e, f];
  const inFile = (ring) => ring.map((point) => applied(back, point));
  return {
    items,
    box,
    back,
    edge: inFile(rings[0]),
    section: sectionOf(rings[0], items, own),
    inFile,
  };
});

export class Sheet {
  /** What a click does: "none", "outline", "scale", "face", "fill" or "line". */
  step = "none";

  /** The one or two points that give the scale. */
  points = [];

  constructor() {
    this.viewport = new Viewport(LABEL, [40, 40, 40, 40], {
      bounds: () => {
        const original = shown()?.original;
        return {
          box: (original && prepared(original).box) ?? [0, 0, 1, 1],
          yDown: original?.y_down,
        };
      },
      paint: () => this.paint(),
      point: () => this.#paintMarks(),
      press: (place) => ({ click: () => readingResult() && this.#click(place) }),
    });
  }

  get #overlay() {
    return overlayOf(shown(), state.reading.marks);
  }

  #click(place) {
    const [result, overlay] = [readingResult(), this.#overlay];
    if (this.step === "outline") {
      const around = result.outlines
        .map((ring, index) => ({ area: Math.abs(signedArea(ring)), ring, index }))
        .filter(({ ring }) => encloses([ring], place))
        .sort((first, second) => first.area - second.area);
      chooseOutline(around.length ? result.fault.places[around[0].index] : place);
    } else if (this.step === "scale") {
      this.points = [...(this.points.length === 1 ? this.points : []), this.#snapped(place)];
      update();
    } else if (this.step === "face" && overlay) {
      const [x0, y0, x1, y1] = boxOf(
        overlay.edge.map((point) => this.viewport.sight.toScreen(point)),
      );
      const [x, y] = this.viewport.sight.toScreen(place);
      const within = { bottom: y1 - y, left: x - x0, top: y - y0, right: x1 - x };
      chooseFace(
        Object.keys(within).reduce((best, own) => (within[own] < within[best] ? own : best)),
      );
    } else if (overlay && this.step !== "none") {
      const item = itemAt(overlay.items, applied(result.placement, place));
      const mark = item && {
        point: place,
        change: toolFilling(this.step, item.shape, state.reading.kept ?? state.reading.case),
      };
      if (mark) changeReading({ marks: [...state.reading.marks, mark] });
    }
  }

  /** The nearest end or corner of a line, if one is close. */
  #snapped(place) {
    let [best, least] = [place, SNAP_PIXELS * this.viewport.sight.pixel];
    const { lines, rings } = shown().original;
    const offer = (point) => {
      if (distance(point, place) < least) [best, least] = [point, distance(point, place)];
    };
    for (const { points } of [lines, rings]) {
      for (let index = 0; index < points.length; index += 2)
        offer([points[index], points[index + 1]]);
    }
    for (const corner of this.#overlay?.edge ?? []) offer(corner);
    return best;
  }

  paint() {
    const { sight } = this.viewport;
    if (!sight || !state.reading) return;
    const original = shown()?.original;
    this.#paintOriginal(sight, original, original && prepared(original));
    this.#paintMarks();
  }

  #paintOriginal = remembering((sight, original) => {
    const context = blank(this.viewport.below, sight.width, sight.height);
    if (original) drawOriginal(context, sight, original);
  });

  #paintMarks() {
    const { sight, above, place, hasCross, element } = this.viewport;
    if (!sight || !state.reading) return;
    const context = blank(above, sight.width, sight.height);
    const result = shown();
    above.classList.toggle("stale", !readingResult());
    element.dataset.pointer = { scale: "cross", none: "" }[this.step] ?? "pick";
    if (!result) return;
    const onScreen = (points) => points.map((point) => sight.toScreen(point));
    if (this.#overlay) this.#drawSection(context, sight);
    for (const [index, ring] of result.outlines.entries()) {
      stroke(context, pathThrough([onScreen(ring)]), CHOSEN, 2.5, { dash: [8, 5], halo: true });
      label(context, String(index + 1), boxOf(onScreen(ring)), {
        colour: "#fff",
        ground: CHOSEN,
        size: 15,
        weight: 700,
      });
    }
    if (!result.outlines.length) drawFaults(context, onScreen(result.fault?.places ?? []));
    if (this.step === "scale") {
      const points = onScreen([
        ...this.points,
        ...(place && this.points.length < 2 ? [this.#snapped(place)] : []),
      ]);
      stroke(context, pathThrough([points], { closed: false }), CHOSEN, 2, { halo: true });
      for (const point of points) drawCross(context, point);
    }
    if (hasCross && place) drawCross(context, sight.toScreen(place));
  }

  #drawSection(context, sight) {
    const { section, back, box, inFile } = this.#overlay;
    const placed = {
      path(own) {
        const path = new Path2D();
        path.addPath(own, new DOMMatrix(back));
        return sight.path(path);
      },
    };
    const solid = new Path2D(section.edge);
    solid.addPath(section.edges);
    paint(context, placed.path(solid), "#e0875040");
    drawFills(context, placed, section, "#e0875040");
    stroke(context, placed.path(section.edges), READ, 1.3 * section.lineWidth);
    stroke(context, placed.path(section.edge), READ, 2.2);
    if (section.linings) drawLining(context, placed.path(section.linings));
    const [x] = centreOf(box);
    const [inside, outside] = inFile([
      [x, 0],
      [x, sizeOf(box)[1]],
    ]).map((point) => sight.toScreen(point));
    const centre = middle(inside, outside);
    for (const [text, place, ground] of [
      ["inside", inside, WARM],
      ["outside", outside, COLD],
    ]) {
      const outwards = place.map(
        (part, axis) => ((part - centre[axis]) / distance(place, centre)) * (axis ? 14 : 32),
      );
      label(context, text, plus(place, outwards), { colour: "#fff", ground, weight: 600 });
    }
  }
}
