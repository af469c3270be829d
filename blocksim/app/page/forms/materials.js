// The tab "Materials": the block's material, and the values of each material in use.

import { catalogue } from "../case/catalogue.js";
import { at, withKey, withValue } from "../case/tables.js";
import { button, depending, h, live, when } from "../dom.js";
import { commit } from "../state/history.js";
import { block, resultOf } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import {
  bound,
  group,
  keyField,
  selectField,
  tableMessage,
  textField,
  typed,
  wide,
} from "./fields.js";

const KEYS = {
  conductivity: ["Conductivity, dry", { unit: "W/(m K)" }],
  dry_conductivity: ["Conductivity, dry", { unit: "W/(m K)" }],
  solid_conductivity: ["Solid’s conductivity", { unit: "W/(m K)" }],
  porosity: ["Porosity", { unit: "%", percent: true }],
  density: ["Density, dry", { unit: "kg/m³" }],
  specific_heat: ["Specific heat", { unit: "J/(kg K)" }],
  moisture: ["Moisture", { unit: "vol %", percent: true }],
  moisture_by_mass: ["Moisture by mass", { unit: "%", percent: true }],
  moisture_coefficient: ["Moisture coefficient", {}],
};

/** The options of a select: `first`, then the case's own materials, then the library's. */
export function materialOptions(chosen, first = [], given = tables()) {
  const own = Object.keys(given.materials ?? {});
  const library = Object.entries(catalogue.library)
    .filter(([name]) => !own.includes(name))
    .map(([name, description]) => [name, `${name}: ${description}`]);
  const offered = [...first, ...library].map(([name]) => name);
  // A case may spell a name otherwise, as "wool" or "Clay".
  const all = !chosen || [...own, ...offered].includes(chosen) ? own : [...own, chosen];
  const ofCase = all.length ? [["This case", all.map((name) => [name, name])]] : [];
  return [...first, ...ofCase, ["Library", library]];
}

export function materialField(label, path, first = []) {
  const own = bound(path);
  const get = () => own.get() ?? first[0]?.[0];
  return selectField(label, { ...own, get, options: () => materialOptions(get(), first) });
}

const known = () => state.known.materials;

function materialForm(name, keys) {
  const path = ["materials", name];
  // A library material becomes the case's own with its first change.
  const change = (key) => (own, value) =>
    withKey(withValue(own, path, at(own, path) ?? { base: name }), [...path, key], value);
  const inForce = h("p.hint");
  return group(
    name,
    live(inForce, () => {
      const text = at(resultOf(block)?.materials, [name, "text"]);
      inForce.textContent = text ? `Solved with ${text}` : "…";
    }),
    keys.map((key) =>
      keyField(KEYS[key][0], [...path, key], {
        ...KEYS[key][1],
        change: change(key),
        usual: () => at(known(), [name, "keys", key]),
      }),
    ),
    tableMessage(path),
    when(
      () => at(tables(), path) && at(known(), [name, "is_spare"]),
      h(
        ".buttons",
        button(`Remove ${name}`, () => commit({ tables: withValue(tables(), path, undefined) })),
      ),
    ),
  );
}

function newMaterial() {
  let [name, conductivity, complaint] = ["", "", ""];
  function add() {
    const taken = ["air", ...Object.keys({ ...catalogue.library, ...tables().materials })];
    complaint = name && conductivity ? "" : "Give it a name and a conductivity.";
    if (taken.some((own) => own.toLowerCase() === name.toLowerCase()))
      complaint = "There is a material of that name already. Choose another.";
    if (complaint) return update();
    commit({
      tables: withValue(tables(), ["materials", name], { conductivity: typed(conductivity) }),
    });
    [name, conductivity] = ["", ""];
  }
  const setName = (text) => {
    name = text;
  };
  const setConductivity = (text) => {
    conductivity = text;
  };
  return group(
    "A new material",
    wide(textField("Name", { get: () => name, set: setName })),
    textField("Conductivity", {
      unit: "W/(m K)",
      get: () => conductivity,
      set: setConductivity,
      message: () => complaint,
    }),
    h(".buttons", button("Add it to the lists", add)),
  );
}

export function materialsForm() {
  // The server may not have seen the case's own materials yet, or have refused them.
  const given = ([name, table]) => [name, Object.keys(KEYS).filter((key) => key in table)];
  const forms = () => [
    ...Object.entries(known()).map(([name, { keys }]) => [name, Object.keys(keys)]),
    ...Object.entries(tables().materials ?? {})
      .filter(([name]) => !at(known(), [name]))
      .map(given),
  ];
  return h(
    "",
    group(
      "The block",
      materialField("Material", ["block", "material"]),
      h(
        "p.hint",
        "A usual moisture coefficient is 10 for fired clay, and 4 for concrete and mortar.",
      ),
    ),
    depending(
      "",
      () => [JSON.stringify(forms())],
      () => forms().map((own) => materialForm(...own)),
    ),
    newMaterial(),
  );
}
