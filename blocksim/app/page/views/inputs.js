// The panel on the left, with a tab for each form.

import { choice, h, live, when } from "../dom.js";
import { airForm } from "../forms/air.js";
import { layoutForm } from "../forms/layout.js";
import { materialsForm } from "../forms/materials.js";
import { shapesForm } from "../forms/shapes.js";
import { wallForm } from "../forms/wall.js";
import { fault } from "../state/solving.js";
import { state, update } from "../state/store.js";

const TABS = {
  shapes: ["Shapes", shapesForm, ["block", "cavities", "inserts"]],
  layout: ["Layout", layoutForm, ["layout"]],
  materials: ["Materials", materialsForm, ["materials"]],
  wall: ["Wall", wallForm, ["wall"]],
  air: ["Air", airForm, ["air", "inside", "outside"]],
};

/** The tab that has the fields for a fault, if any has. */
export function tabOf(own) {
  const table = own?.lines[0]?.keys[0]?.[0];
  return Object.keys(TABS).find((tab) => TABS[tab][2].includes(table));
}

export function inputs() {
  const names = Object.fromEntries(Object.entries(TABS).map(([tab, [name]]) => [tab, name]));
  const tabs = choice(
    "Inputs",
    names,
    () => state.tab,
    (tab) => update({ tab }),
  );
  tabs.classList.add("tabs");
  live(tabs, () => {
    for (const [index, tab] of Object.keys(TABS).entries()) {
      tabs.children[index].classList.toggle("at-fault", tab === tabOf(fault()));
    }
  });
  const forms = Object.entries(TABS).map(([tab, [, form]]) =>
    when(() => state.tab === tab, form()),
  );
  return h("aside.inputs", { "aria-label": "Inputs" }, tabs, h(".scrolling", forms));
}
