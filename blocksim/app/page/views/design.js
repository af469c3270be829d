// The page "Design": the tools, the stage, its legend, and the value under the pointer.

import { button, choice, depending, fill, h, live, symbols, when } from "../dom.js";
import { colourBar, fieldSamples, sectionSamples } from "../draw/legend.js";
import { scaleOf } from "../draw/sensitivity.js";
import { checkField, lengthUnit, selectField } from "../forms/fields.js";
import { materialOptions } from "../forms/materials.js";
import { filling, grid, place, usualShape } from "../state/editing.js";
import { readAgain } from "../state/reading.js";
import { state, tables, update } from "../state/store.js";
import { pictured, Stage, section, valuesText } from "./stage.js";

const TOOLS = {
  select: ["Move", "Select and drag (V)"],
  rectangle: ["▭ Slot", "Drag out a slot, or click to drop one (R)"],
  circle: ["○ Hole", "Drag out a round hole, or click to drop one (O)"],
  polygon: ["△ Polygon", "Click its corners, and the first one again (P)"],
  fill: ["Fill", "Click cavities to fill them (F)"],
  line: ["Line", "Click cavities to line them with foil (L)"],
};
const VIEWS = {
  section: "Section",
  temperature: "Temperature",
  flux: "Heat flux",
  sensitivity: "Sensitivity",
};
const HINTS = {
  select: "Drag a cavity, a wall, a corner or a web. Drop a drawing anywhere to open it.",
  rectangle: "Drag from corner to corner, or click to drop a slot.",
  circle: "Drag from the centre, or click to drop a hole.",
  polygon: "Click each corner, and then the first one again.",
  fill: "Click a cavity to fill it, and again to empty it.",
  line: "Click a cavity to line it with foil in place of any filling, and again to take that out.",
};
const LININGS = [
  ["both", "all walls"],
  ["inner", "the inner wall"],
  ["outer", "the outer wall"],
];
const snaps = () =>
  [0, 0.1, 0.5, 1, 5].map((mm) => [String(mm), mm ? `${grid(mm)} ${lengthUnit()}` : "off"]);

const setting = (key, read = String) => ({
  get: () => state[key],
  set: (value) => update({ [key]: read(value) }),
});

export const fillingField = (given = tables) =>
  selectField("with", {
    ...setting("filling"),
    get: () => filling(given()),
    options: () => materialOptions(null, [], given()),
  });

export const liningField = () =>
  selectField("foil on", { ...setting("lining"), options: () => LININGS });

export const flowLinesField = () =>
  checkField("Flow lines", setting("flowLines").get, setting("flowLines", Boolean).set);

export function zoomButtons(viewport) {
  return h(
    ".zoom",
    button("+", () => viewport.zoom(1.5), { ariaLabel: "Zoom in" }),
    button("−", () => viewport.zoom(1 / 1.5), { ariaLabel: "Zoom out" }),
    button("Fit", () => viewport.fit(), { title: "Show all of it (0)" }),
  );
}

function legend(result, view, flowLines, drawn) {
  const samples = (...some) => h(".samples", some);
  const skeleton = tables().block.material;
  if (!result) return samples(sectionSamples(drawn, skeleton));
  if (view === "sensitivity") {
    return [
      colourBar(view, scaleOf(result.sensitivity)),
      samples(symbols("Move a wall as its arrow points, and λ_eq falls.")),
    ];
  }
  return [
    colourBar(view, result.field.scales[view]),
    samples(
      fieldSamples(view, result.field, flowLines),
      sectionSamples(drawn, skeleton, { overField: true }),
    ),
  ];
}

export function design() {
  const readout = h("p.readout", { id: "readout" });
  const stage = new Stage(showPlace);
  const { viewport } = stage;
  function showPlace() {
    const { place: own, sight, hasCross } = viewport;
    readout.ariaLive = hasCross ? "polite" : "off";
    if (!own || !sight) return fill(readout, HINTS[state.tool]);
    const decimals = Math.max(Math.ceil(-Math.log10(sight.pixel)), 0);
    const [x, y] = own.map((part) => part.toFixed(decimals).replace("-", "−"));
    const values = valuesText(own, sight.pixel);
    return fill(
      readout,
      `x = ${x}, y = ${y} ${lengthUnit()}`,
      values && [": ", h("strong", symbols(values))],
    );
  }
  function takeTool(tool) {
    // From the keyboard, a shape is put in at once, and can then be moved or typed.
    const isByKey = document.activeElement.matches(":focus-visible");
    if (isByKey && ["rectangle", "circle"].includes(tool))
      place([usualShape(tool)], { mustMove: false });
    else update({ tool });
    viewport.element.focus();
  }
  const hasSource = () => state.design.source;
  const isField = () => ["temperature", "flux"].includes(state.view);
  const snap = selectField("Snap", { ...setting("snapMm", Number), options: snaps });
  const underlay = checkField(
    "Drawing",
    () => state.underlay,
    (isOn) => update({ underlay: isOn }),
  );
  return h(
    ".design",
    h(
      ".toolbar",
      choice("Tool", TOOLS, () => state.tool, takeTool),
      when(() => state.tool === "fill", fillingField()),
      when(() => state.tool === "line", liningField()),
      when(() => !["fill", "line"].includes(state.tool), snap),
    ),
    h(
      ".toolbar",
      choice("View", VIEWS, () => state.view, setting("view").set),
      when(isField, flowLinesField()),
      when(
        hasSource,
        h(".source", underlay, button("Read again", readAgain, { className: "link" })),
      ),
    ),
    h(
      ".stage",
      live(viewport.element, () => stage.paint()),
      zoomButtons(viewport),
    ),
    depending(".legend", () => [pictured(), state.view, state.flowLines, section()], legend),
    live(readout, showPlace),
  );
}
