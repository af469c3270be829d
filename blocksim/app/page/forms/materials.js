// The tab "Materials": the block's material, and the values of each material in use.

import { catalogue } from "../case/catalogue.js";
import { at, withKey, withValue } from "../case/tables.js";
import { depending, h, live } from "../dom.js";
import { commit } from "../state/history.js";
import { block, resultOf } from "../state/solving.js";
import { state, tables } from "../state/store.js";
import { bound, group, keyField, selectField, tableMessage, textField, wide } from "./fields.js";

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
  );
}

function addMaterial(name) {
  if (!name) return undefined;
  if (at(tables(), ["materials", name])) return "The case has a material of that name already.";
  const [usual] = Object.values(catalogue.starter.materials);
  commit({
    tables: withValue(tables(), ["materials", name], { conductivity: usual.conductivity }),
  });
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
    group("The block", materialField("Material", ["block", "material"])),
    depending(
      "",
      () => [JSON.stringify(forms())],
      () => forms().map((own) => materialForm(...own)),
    ),
    group(
      "A material of your own",
      wide(
        textField("Name", {
          get: () => "",
          set: addMaterial,
          placeholder: () => "type it, then Enter",
        }),
      ),
    ),
  );
}
