// What the keys do on the section. The dialog "Help" lists them.

import { plus } from "../case/geometry.js";
import { keysOf } from "../case/handles.js";
import { arrowOf } from "../draw/viewport.js";
import * as editing from "../state/editing.js";
import { items } from "../state/solving.js";
import { state, update } from "../state/store.js";

const TOOLS = { v: "select", r: "rectangle", o: "circle", p: "polygon", f: "fill", l: "line" };

function letGo() {
  if (state.tool !== "select") update({ tool: "select" });
  else editing.select(state.handle ? keysOf(state.handle).slice(0, 1) : []);
}

function useTool() {
  const [first] = editing.selected();
  if (!["fill", "line"].includes(state.tool) || first.key === "block") return;
  editing.refill(state.selection, editing.toolFilling(state.tool, first.shape));
}

function actionOf(event, viewport, corners) {
  const key = event.key.toLowerCase();
  const withControl = event.ctrlKey || event.metaKey;
  const way = event.shiftKey ? -1 : 1;
  const arrow = state.tool === "select" && state.selection.length && arrowOf(event);
  if (arrow) return () => editing.nudge(plus([0, 0], arrow, editing.keyStep()));
  if (corners.length && key === (withControl ? "z" : "backspace")) return () => corners.pop();
  if (withControl) {
    const selectAll = () => editing.select(items().map((item) => item.key));
    return { a: selectAll, c: editing.copy, v: editing.paste, d: editing.duplicate }[key];
  }
  if (key in TOOLS) return () => update({ tool: TOOLS[key] });
  const selecting = {
    n: () => editing.selectNext(way),
    m: () => editing.selectNext(way, { keeps: true }),
    w: () => editing.holdNext("wall", way),
    c: () => editing.holdNext("corner", way),
    b: () => editing.holdWeb(viewport.sight.pixel),
  }[key];
  if (selecting) viewport.hasCross = false;
  const enter = state.selection.length && !viewport.hasCross && useTool;
  return (
    selecting ?? { delete: editing.remove, backspace: editing.remove, escape: letGo, enter }[key]
  );
}

/** Whether the key was one of the section's. `corners` are those of a polygon that is being drawn. */
export function takeKey(event, viewport, corners) {
  const action = !event.altKey && actionOf(event, viewport, corners);
  if (!action) return false;
  action();
  update();
  return true;
}
