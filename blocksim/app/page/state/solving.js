// The solves that follow each edit: the bare block at once, and its wall after a pause.

import { itemsOf, outlineOf } from "../case/shapes.js";
import { remembering } from "../dom.js";
import { Job } from "./job.js";
import { state, tables } from "./store.js";

// A block that takes longer than this is solved with wider bounds first, and in full after a pause.
const SLOW_MS = 300;
const PAUSE_MS = 300;

export const block = new Job("solve");
export const wall = new Job("wall");

/** How long the last two full solves took. One alone may have waited for something else. */
let fullMs = [0, 0];
let seen = null;
/** The case that was last on the page "Wall", which needs its pictures. */
let pictured = null;

export function followEdits() {
  if (block.good !== seen) {
    seen = block.good;
    const { materials, layouts, sliders, conditions, layout } = seen.result;
    state.known = { materials, layouts, sliders, conditions, layout };
    if (!seen.input.rough) fullMs = [fullMs[1], seen.ms];
  }
  const isMoving = Boolean(state.before);
  const sensitivity = state.view === "sensitivity";
  const isAnswered = block.answer?.input.case === tables();
  const isSlow = Math.min(...fullMs) > SLOW_MS;
  const rough = isSlow && (isMoving || !isAnswered);
  const delay = isSlow && !rough ? PAUSE_MS : 0;
  block.want({ case: tables(), sensitivity, rough }, { delay, patient: isMoving });
  if (state.page === "wall") pictured = tables();
  const pictures = pictured === tables();
  const isDue = tables().wall && !isMoving && !fault();
  wall.want(isDue ? { case: tables(), pictures } : null, { delay: PAUSE_MS });
}

/** A job's result if it is of the design as it is now, and otherwise null. */
export function resultOf(job) {
  return job.answer?.input.case === tables() ? (job.answer.result ?? null) : null;
}

/** What is wrong with the design as it is now. */
export function fault() {
  return block.answer?.input.case === tables() ? (block.answer.fault ?? null) : null;
}

/** The layout's holes, as the server last laid them; `exact` asks that they are up to date. */
export function layoutHoles({ exact = false } = {}) {
  const [now, then] = [tables(), block.good?.input.case];
  const isExact = then?.layout === now.layout && then?.block === now.block;
  return (now.layout && (isExact || !exact) && state.known.layout) || null;
}

const rememberedItems = remembering(itemsOf);
const rememberedOutline = remembering(outlineOf);

/** Every shape of the design, in the order of painting. */
export const items = () => rememberedItems(tables().cavities, layoutHoles(), tables().inserts);

/** The block's edge as it is dragged, which is without any tongues that the server adds. */
export const outline = () => rememberedOutline(tables().block);

/** The block's edge as it is drawn. */
export function edge() {
  const own = tables().block;
  const isKnown = own.tongue_and_groove && block.good?.input.case.block === own;
  return isKnown ? block.good.result.outline : outline().rings[0];
}
