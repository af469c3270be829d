// The tab "Air": the cavity model, and the air at the two faces.

import { catalogue } from "../case/catalogue.js";
import { withKey } from "../case/tables.js";
import { h, when } from "../dom.js";

import { state, tables } from "../state/store.js";
import { faultsAt, group, keyChoice, keyField, lengthUnit, tableMessage } from "./fields.js";

const MODELS = {
  plates: "parallel plates",
  iso6946: "ISO 6946",
  iso10077: "ISO 10077-2",
  iso15099: "ISO 15099",
};
const RADIATION = { equivalent: "the model’s own rule", radiosity: "view factors (radiosity)" };

function emissivity(label, side) {
  const path = ["air", "emissivity"];
  const usual = catalogue.bare_wall;
  const change = (own, value) =>
    withKey(own, path, (own.air?.emissivity ?? [usual, usual]).with(side, value ?? usual));
  const message = () =>
    faultsAt(path).find(({ keys }) => (keys[0][2] ?? "0") === String(side))?.short;
  return keyField(label, [...path, side], { change, message, usual: () => usual });
}

function face(title, side) {
  const inForce = () =>
    Number(state.known.conditions[`${side}_resistance`]?.toPrecision(4)) || null;
  return group(
    title,
    keyField("Air temperature", [side, "temperature"], { unit: "°C" }),
    keyField("Surface resistance", [side, "surface_resistance"], { unit: "m²K/W", usual: inForce }),
    tableMessage([side]),
  );
}

export function airForm() {
  return h(
    "",
    group(
      "In the cavities",
      keyChoice("Cavity model", ["air", "model"], MODELS),
      keyChoice("Radiation", ["air", "radiation"], RADIATION),
      emissivity("Emissivity, inner wall", 0),
      emissivity("Emissivity, outer wall", 1),
      when(
        () => tables().air?.model === "iso15099",
        keyField("Height", ["air", "height"], { unit: lengthUnit }),
      ),
      h(
        "p.hint",
        "The bounds do not cover the cavity model. For slanted or bent cavities, use view factors.",
      ),
      tableMessage(["air"]),
    ),
    face("Inside", "inside"),
    face("Outside", "outside"),
  );
}
