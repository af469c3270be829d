// Edits, with undo and redo. A whole drag is one step.

import { state, update } from "./store.js";

const MOST_STEPS = 500;
export const NOTHING_SELECTED = { selection: [], handle: null };

/** Show a design while a drag goes on. `commit` or `cancel` ends that. */
export function preview(changes) {
  update({ before: state.before ?? state.design, design: { ...state.design, ...changes } });
}

/** Make some parts of the design, such as its `tables`, a step that can be undone. */
export function commit(changes = {}) {
  const before = state.before ?? state.design;
  const design = { ...state.design, ...changes };
  if (design.tables === before.tables) cancel();
  else {
    const past = [...state.past.slice(1 - MOST_STEPS), before];
    update({ design, before: null, past, future: [], notice: null });
  }
}

export function cancel() {
  update({ design: state.before ?? state.design, before: null });
}

/** Go on with another design. Undo brings this one back. */
export function replaceDesign(design) {
  commit({ drawn: null, source: null, shift: [0, 0], ...design });
  update({ ...NOTHING_SELECTED, reading: null, page: "design", tool: "select" });
}

export const undo = () => step("past", "future");
export const redo = () => step("future", "past");

/** A notice with a button that takes back the edit which it tells of. */
export const undoNotice = (text) => ({ text, action: { label: "Undo", run: undo } });

function step(from, to) {
  if (state.before || !state[from].length) return;
  const design = state[from].at(-1);
  // A key is a place in a list, so a selection holds only while the lists are as long.
  const lengths = ({ tables }) => [tables.cavities.length, tables.inserts.length].join();
  const holds = lengths(design) === lengths(state.design);
  update({
    design,
    [from]: state[from].slice(0, -1),
    [to]: [...state[to], state.design],
    notice: null,
    ...(holds ? {} : NOTHING_SELECTED),
  });
}
