// The page's one state. Its parts are never changed in place, so identity tells what is new.

import { safely } from "../dom.js";

export const state = {
  /**
   * {tables, source, shift, drawn}: the case, the drawing it came from, how far it has moved since,
   * and any shapes that its layout took the place of.
   */
  design: null,
  /** The design as it was when the drag or slide that is going on began. */
  before: null,
  past: [],
  future: [],
  /** Each {label, design}. */
  pins: [],
  /** What the forms know from the last valid case. They need it most while the case is not. */
  known: { materials: {}, layouts: {}, sliders: {}, conditions: {}, layout: null },
  /** The drawing that is being read; see `state/reading.js`. */
  reading: null,
  /** The run of `blocksim app` whose case has been opened. */
  launch: null,
  page: "design",
  tab: "shapes",
  view: "temperature",
  comparedView: "temperature",
  flowLines: true,
  underlay: false,
  snapMm: 1,
  tool: "select",
  filling: null,
  lining: "both",
  /** The keys of the selected shapes, and any wall, web or corner that is held instead. */
  selection: [],
  handle: null,
  period: 24,
  /** The keys of a study that the page "Improve" sets. */
  study: { shape: {}, limits: {} },
  /** {text, isFault, action}: a message that stays until it is closed or replaced. */
  notice: null,
};

const listeners = [];
let isDue = false;

export function subscribe(listener) {
  listeners.push(listener);
}

/** Change the state. The listeners hear of it once, before the browser paints again. */
export function update(changes = {}) {
  Object.assign(state, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    for (const listener of listeners) safely(listener);
  });
}

export const tables = () => state.design.tables;
