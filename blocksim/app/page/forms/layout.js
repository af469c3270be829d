// The tab "Layout": a pattern of holes, and its sliders.

import { catalogue, schemaAt } from "../case/catalogue.js";
import { givenKeys, withValue } from "../case/tables.js";
import { button, depending, h } from "../dom.js";
import { edit, editable } from "../state/editing.js";
import { commit, NOTHING_SELECTED, undoNotice } from "../state/history.js";

import { state, tables, update } from "../state/store.js";
import { group, keyChoice, keySlider, lengthUnit, selectField, tableMessage } from "./fields.js";
import { materialField } from "./materials.js";

const LENGTH = { unit: lengthUnit };
const SLIDERS = {
  rows: ["Rows", {}],
  columns: ["Columns", {}],
  void_fraction: ["Void", { unit: "%", percent: true }],
  angle: ["Angle", { unit: "°" }],
  shell: ["Shell at the ends", LENGTH],
  face_shell: ["Shell at the faces", LENGTH],
  cross_web: ["Cross web", LENGTH],
  web: ["Least web", LENGTH],
  depth: ["Depth of a hole", LENGTH],
  diameter: ["Diameter", LENGTH],
  length: ["Length of a hole", LENGTH],
};

const toPlainShapes = () => edit((start) => start, editable([], null, true));

function choose(kind) {
  const old = tables();
  const { drawn } = state.design;
  if (!kind && !drawn) return toPlainShapes();
  if (!kind)
    return commit({ tables: { ...withValue(old, ["layout"], undefined), ...drawn }, drawn: null });
  if (!state.known.layouts[kind]) return update();
  const { grip_holes, fill, emissivity } = old.layout ?? {};
  const kept = givenKeys({ grip_holes, fill, emissivity });
  const layout = { ...state.known.layouts[kind], ...kept, keep_clear: true };
  const replaces = !old.layout && old.cavities.length + old.inserts.length > 0;
  commit({
    tables: { ...old, layout, ...(replaces ? { cavities: [], inserts: [] } : {}) },
    ...(old.layout ? {} : { drawn: { cavities: old.cavities, inserts: old.inserts } }),
  });
  const text = "The layout has taken the place of the drawn shapes.";
  update({
    ...NOTHING_SELECTED,
    notice: replaces ? undoNotice(text) : null,
  });
}

function sliders(kind) {
  if (!kind) {
    return h(
      "p.hint",
      "A layout makes a regular pattern of holes from a few sliders. It takes the place of the drawn shapes.",
    );
  }
  const takes = (key) => !catalogue.foreign_layout_keys[kind].includes(key);
  const range = (key) => () => state.known.sliders[key] ?? [0, 1, 1];
  return [
    Object.entries(SLIDERS)
      .filter(
        ([key]) => takes(key) && (key !== "depth" || !takes("diameter") || tables().layout.depth),
      )
      .map(([key, [label, options]]) => keySlider(label, ["layout", key], range(key), options)),
    takes("arrangement") && keyChoice("Arrangement", ["layout", "arrangement"], { "": "as usual" }),
    keyChoice("Rows lie", ["layout", "direction"], {
      across: "across the heat flow",
      along: "along the heat flow",
    }),
    materialField("Holes hold", ["layout", "fill"], [["air", "air"]]),
    h(".buttons", button("Turn into plain shapes", toPlainShapes)),
  ];
}

export function layoutForm() {
  const kinds = schemaAt(["layout", "kind"]).enum.map((kind) => [kind, kind]);
  const kind = () => tables().layout?.kind;
  return group(
    "A pattern of holes",
    selectField("Kind", {
      options: () => [["", "none: as drawn"], ...kinds],
      get: kind,
      set: choose,
    }),
    tableMessage(["layout"]),
    depending("", () => [kind()], sliders),
  );
}
