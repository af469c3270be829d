// The picture of the design: the section or a field, with the marks of the editing over it.

import { boxAround, boxOf, cornersOf, encloses } from "../case/geometry.js";
import { remembering } from "../dom.js";
import { drawField, valuesAt } from "../draw/field.js";
import { drawFrame, MARGINS } from "../draw/frame.js";
import * as marks from "../draw/marks.js";
import { drawOriginal, prepared } from "../draw/original.js";
import {
  ALARM,
  CAUTION,
  CHOSEN,
  drawCross,
  drawFaults,
  INK,
  pathThrough,
  stroke,
} from "../draw/pen.js";
import { drawEdges, drawFills, drawSolids, sectionOf } from "../draw/section.js";
import { drawSensitivity, wallAt } from "../draw/sensitivity.js";
import { blank, Viewport } from "../draw/viewport.js";
import { selected } from "../state/editing.js";
import { readingResult } from "../state/reading.js";
import { block, edge, fault, items, outline, resultOf } from "../state/solving.js";
import { state, tables } from "../state/store.js";
import { Gestures } from "./gestures.js";
import { takeKey } from "./keys.js";

const LABEL = "The section. N selects a shape, and the arrow keys move it. Help lists all keys.";

const rememberedSection = remembering(sectionOf);
export const section = () => rememberedSection(edge(), items(), tables());

const itemsByKey = remembering(
  (own, all) => new Map([own, ...all].map((item) => [item.key, item])),
);

/** The block and all that stands out of it, up to the block's own size. */
const boundsOf = remembering((ring, all) => {
  const [, , width, thickness] = boxOf(ring);
  const [x0, y0, x1, y1] = boxAround([{ box: boxOf(ring) }, ...all]);
  return [
    Math.max(x0, -width),
    Math.max(y0, -thickness),
    Math.min(x1, 2 * width),
    Math.min(y1, 2 * thickness),
  ];
});

/** The result whose picture is shown. It may be of an earlier edit, and is then faded. */
export function pictured() {
  const result = !fault() && state.view !== "section" && block.good?.result;
  return result && (state.view !== "sensitivity" || result.sensitivity) ? result : null;
}

/** The values at a place as text; none if they would be those of an earlier edit. */
export function valuesText(place, pixel) {
  const result = resultOf(block);
  if (!result || !encloses([edge()], place)) return "";
  if (state.view === "sensitivity") {
    const wall = result.sensitivity && wallAt(result.sensitivity, place, 12 * pixel);
    return wall ? `this wall 1 mm outwards: λ_eq ${wall.per_mm.replace("-", "−")} %` : "";
  }
  return fieldText(result.field, place);
}

/** The bounds do not cover local values, so these get few digits. */
export function fieldText(field, place) {
  const own = valuesAt(field, place);
  const temperature =
    own && (Math.round(10 * own.temperature) / 10 + 0).toFixed(1).replace("-", "−");
  return own ? `about ${temperature} °C and ${Number(own.flux.toPrecision(2))} W/m²` : "";
}

export class Stage {
  #target = null;

  /** `onPoint` hears of the place under the pointer. */
  constructor(onPoint) {
    this.viewport = new Viewport(LABEL, MARGINS, {
      bounds: () => ({ box: boundsOf(edge(), items()) }),
      paint: () => this.paint(),
      press: (place, event) => this.gestures.press(place, event),
      key: (event) => takeKey(event, this.viewport, this.gestures.corners),
      point: () => {
        this.#paintMarks();
        onPoint();
      },
    });
    this.gestures = new Gestures(this.viewport);
  }

  paint() {
    const { sight, below } = this.viewport;
    if (!sight) return;
    if (state.tool !== "polygon") this.gestures.corners = [];
    const result = pictured();
    const isField = result && state.view !== "sensitivity";
    const read = state.underlay && state.design.source && readingResult();
    const under = read?.placement && [read, prepared(read.original), state.design.shift];
    this.#paintPicture(
      sight,
      result,
      state.view,
      state.flowLines,
      isField ? null : section(),
      ...(under || []),
    );
    below.classList.toggle("stale", Boolean(result) && result !== resultOf(block));
    this.#paintMarks();
  }

  #paintPicture = remembering((sight, result, view, flowLines, drawn, read, _, shift) => {
    const { below } = this.viewport;
    const context = blank(below, sight.width, sight.height);
    // A picture that keeps coming is only a little late, and does not fade further.
    for (const animation of below.getAnimations()) animation.currentTime = 0;
    if (!drawn) {
      const own = { edge: result.outline, clip: pathThrough([result.outline]), flowLines };
      drawField(context, sight, result.field, view, own);
    } else if (result) {
      drawSolids(context, sight, drawn, { solid: "#aeb4bb", air: "#d9dde1" });
      drawSensitivity(context, sight, result.sensitivity, drawn.lineWidth);
    } else drawSolids(context, sight, drawn);
    if (read) {
      const placement = read.placement.map((own, index) => own + (shift[index - 4] ?? 0));
      context.globalAlpha = 0.55;
      drawOriginal(context, sight, read.original, { placement, colour: "#a3127a" });
    }
  });

  #paintMarks() {
    const { sight, above, place, hasCross, gesture, element } = this.viewport;
    if (!sight) return;
    const context = blank(above, sight.width, sight.height);
    const view = pictured() ? state.view : "section";
    if (view === "temperature" || view === "flux")
      drawFills(context, sight, section(), null, view === "flux" ? "#ffffff" : INK);
    drawEdges(
      context,
      sight,
      view === "sensitivity" ? { ...section(), linings: null } : section(),
      { flux: "#ffffffc0", sensitivity: "#1d232b30" }[view] ?? INK,
    );
    drawFrame(context, sight, boxOf(edge()), tables());
    const byKey = itemsByKey(outline(), items());
    const named = (remarks = []) =>
      remarks.flatMap(({ keys }) =>
        keys.flatMap((key) => (key.length > 1 && byKey.get(`${key[0]}.${key[1]}`)) || []),
      );
    marks.drawNamed(context, sight, named(resultOf(block)?.warnings), CAUTION);
    if (!gesture) this.#target = place && this.gestures.targetAt(place);
    if (!gesture && this.#target) marks.drawTarget(context, sight, byKey, this.#target, 1.5);
    this.#drawSelection(context, sight, byKey);
    marks.drawNamed(context, sight, named(fault()?.lines), ALARM);
    drawFaults(
      context,
      (fault()?.places ?? []).map((own) => sight.toScreen(own)),
    );

    this.#drawGesture(context, sight);
    if (hasCross && place && document.activeElement === element)
      drawCross(context, sight.toScreen(place));
    element.dataset.pointer = pointerFor(this.#target);
  }

  #drawSelection(context, sight, byKey) {
    const [{ handle }, chosen] = [state, selected()];
    if (!chosen.length) return;
    if (handle) {
      marks.drawTarget(context, sight, byKey, { handle }, 2.5);
      if (handle.walls) marks.drawAcross(context, sight, byKey, handle);
    } else {
      marks.drawSelected(context, sight, chosen);
      const others = () => [...byKey.values()].filter((item) => item.key !== chosen[0].key);
      if (chosen.length === 1 && chosen[0].key !== "block")
        marks.drawWebs(context, sight, chosen[0], others());
    }
  }

  #drawGesture(context, sight) {
    const { marquee, corners, snapping } = this.gestures;
    if (snapping) marks.drawGuides(context, sight, snapping.guides);
    const line = marquee
      ? cornersOf(marquee)
      : corners.length && [...corners, this.viewport.place ?? corners[0]];
    if (line)
      stroke(context, sight.path(pathThrough([line])), CHOSEN, 1.5, { dash: [5, 3], halo: true });
  }
}

/** The name of the pointer's shape, for the style sheet. */
function pointerFor(target) {
  if (state.tool !== "select") return target ? "pick" : "cross";
  if (!target?.handle) return target ? "move" : "";
  const { normal } = target.handle;
  if (!normal) return "cross";
  const eighth = Math.round(Math.atan2(normal[1], normal[0]) / (Math.PI / 4));
  return ["level", "rising", "upright", "falling"][(eighth + 8) % 4];
}
