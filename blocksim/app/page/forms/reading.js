// The fields of a reading that need no click: its material, its page, its units and its layers.

import { schemaAt, unitsOf } from "../case/catalogue.js";
import { at, withValue } from "../case/tables.js";
import { depending, h, when } from "../dom.js";
import { changeReading, setKeys, shown } from "../state/reading.js";
import { state } from "../state/store.js";
import { group, lengthField, selectField, textField, typed } from "./fields.js";
import { materialOptions } from "./materials.js";

export const keys = () => state.reading.keys;
export const unit = () => unitsOf(state.reading.case);

/** The material goes to the case that keeps the section, or else to the one that is read. */
export function materialStep() {
  const part = () => (state.reading.kept ? "kept" : "case");
  const own = () => state.reading[part()];
  const path = () => ["materials", own().block.material];
  // A library material has a model of its own, whose values are changed in the tab "Materials".
  const valueField = (label, key, unit) =>
    when(
      () => at(own(), [...path(), "conductivity"]),
      lengthField(
        label,
        () => at(own(), [...path(), key]),
        (value) => changeReading({ [part()]: withValue(own(), [...path(), key], value) }),
        { unit, positive: true },
      ),
    );
  return group(
    "What the block is made of",
    h("p.hint", "A drawing does not say, so check these values."),
    selectField("Material", {
      options: () => materialOptions(own().block.material, [], own()),
      get: () => own().block.material,
      set: (name) => changeReading({ [part()]: withValue(own(), ["block", "material"], name) }),
    }),
    valueField("Conductivity, dry", "conductivity", "W/(m K)"),
    valueField("Density, dry", "density", "kg/m³"),
    valueField("Specific heat", "specific_heat", "J/(kg K)"),
  );
}

function layerField(name) {
  const listed = (key) => keys()[key] ?? [];
  const get = () => {
    const use = ["ignore_layers", "keep_layers"].find((key) => listed(key).includes(name));
    return use ? `\n${use}` : at(keys(), ["layers", name]);
  };
  function set(value) {
    const list = (key) => [
      ...listed(key).filter((own) => own !== name),
      ...(value === `\n${key}` ? [name] : []),
    ];
    const layers = withValue(keys().layers ?? {}, [name], /^[^\n]/.test(value) ? value : undefined);
    setKeys({ layers, ignore_layers: list("ignore_layers"), keep_layers: list("keep_layers") });
  }
  const uses = [
    ["", "as found"],
    ["\nignore_layers", "leave out"],
    ["\nkeep_layers", "part of the section"],
  ];
  const options = () => materialOptions(at(keys(), ["layers", name]), uses, state.reading.case);
  return selectField(name, { options, get, set });
}

export function moreKeys() {
  const text = (label, key, options) =>
    textField(label, {
      help: schemaAt(["block", key]).description,
      get: () => keys()[key],
      set: (own) => setKeys({ [key]: typed(own) }),
      ...options,
    });
  const units = schemaAt(["block", "drawing_units"]).enum.map((name) => [name, name]);
  const layers = () => shown()?.original.layers ?? [];
  return h(
    "details",
    h("summary", "Page, units, gaps and layers"),
    h(
      ".padded",
      text("Page or layout", "page"),
      selectField("Units", {
        options: () => [["", "as the file says"], ...units],
        get: () => keys().drawing_units,
        set: (own) =>
          setKeys({ drawing_units: own || undefined, drawing_width: undefined }, { scale: null }),
      }),
      text("Turn by", "rotate", { unit: "°" }),
      text("Widest gap", "gap_tolerance", { unit }),
    ),
    depending(
      "",
      () => [JSON.stringify(layers())],
      () => layers().length > 0 && group("Layers", layers().map(layerField)),
    ),
  );
}
