// The tab "Wall": the layers on both faces, and the joints.

import { catalogue, fromMm } from "../case/catalogue.js";
import { tidy } from "../case/geometry.js";
import { at, withValue } from "../case/tables.js";
import { button, depending, h } from "../dom.js";
import { commit } from "../state/history.js";
import { outline } from "../state/solving.js";
import { tables } from "../state/store.js";
import {
  bound,
  checkField,
  group,
  keyChoice,
  keyField,
  lengthUnit,
  selectField,
  tableMessage,
} from "./fields.js";
import { materialField, materialOptions } from "./materials.js";

const AIR = ["air", "air"];
const BY_CONDUCTIVITY = ["", "a given conductivity"];

const length = (label, path) => keyField(label, path, { unit: lengthUnit });

/** A wall that has lost its last part goes. */
function put(path, value) {
  const own = withValue(tables(), path, value);
  const hasPart = Object.keys(catalogue.usual_parts).some(
    (key) => Object.keys(own.wall?.[key] ?? {}).length,
  );
  commit({ tables: hasPart ? own : withValue(own, ["wall"], undefined) });
}

function usualPart(key) {
  const inUnits = (value) =>
    typeof value === "number" ? Number(fromMm(tables(), value).toPrecision(4)) : value;
  return Object.fromEntries(
    Object.entries(catalogue.usual_parts[key]).map(([name, value]) => [name, inUnits(value)]),
  );
}

function fillingFields(path) {
  const own = bound([...path, "material"]);
  function set(name) {
    const { material, conductivity, density, specific_heat, ...rest } = at(tables(), path);
    put(path, { ...(name ? { material: name } : { conductivity: 1 }), ...rest });
  }
  const options = () => materialOptions(own.get(), [AIR, BY_CONDUCTIVITY]);
  return [
    selectField("Material", { ...own, set, options }),
    !own.get() && [
      keyField("Conductivity", [...path, "conductivity"], { unit: "W/(m K)" }),
      keyField("Density", [...path, "density"], { unit: "kg/m³" }),
      keyField("Specific heat", [...path, "specific_heat"], { unit: "J/(kg K)" }),
    ],
  ];
}

function removable(name, onclick, ...children) {
  const cross = button("×", onclick, {
    className: "icon",
    ariaLabel: `Remove ${name}`,
    title: "Remove",
  });
  return h(".part", { role: "group", "aria-label": name }, ...children, cross);
}

function layersForm(side) {
  const path = ["wall", `${side}_layers`];
  const layers = () => at(tables(), path) ?? [];
  return group(
    `${side === "inside" ? "Inside" : "Outside"} layers, from the block`,
    layers().map((_, index) =>
      removable(
        `${side} layer ${index + 1}`,
        () => put([...path, index], undefined),
        fillingFields([...path, index]),
        length("Thickness", [...path, index, "thickness"]),
        tableMessage([...path, index]),
      ),
    ),
    h(
      ".buttons",
      button(`Add an ${side} layer`, () => put(path, [...layers(), usualPart(path[1])])),
    ),
  );
}

/** Two strips along the faces at first, and then one in the middle of the widest gap. */
function withAnotherStrip(strips, thickness) {
  const third = (from, to, count) =>
    tidy(Number((from + (count * (to - from)) / 3).toPrecision(3)));
  if (!strips.length)
    return [
      [0, third(0, thickness, 1)],
      [third(0, thickness, 2), thickness],
    ];
  const ends = [
    0,
    ...strips
      .flat()
      .filter(Number.isFinite)
      .sort((a, b) => a - b),
    thickness,
  ];
  const gaps = ends.flatMap((from, index) => (index % 2 ? [] : [[from, ends[index + 1]]]));
  const [widest] = gaps.sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
  return [...strips, [third(...widest, 1), third(...widest, 2)]];
}

function stripsForm(joint) {
  const path = [...joint, "strips"];
  const strips = () => at(tables(), path) ?? [];
  const add = () => put(path, withAnotherStrip(strips(), outline().box[3]));
  // An emptied field must not take its place in the pair with it.
  const end = (label, own) =>
    keyField(label, own, {
      unit: lengthUnit,
      change: (given, value) => withValue(given, own, value ?? 0),
    });
  return [
    strips().map((_, index) =>
      removable(
        `strip ${index + 1}`,
        () => put(path, strips().length > 1 ? strips().toSpliced(index, 1) : undefined),
        end("Mortar from y", [...path, index, 0]),
        end("to y", [...path, index, 1]),
        tableMessage([...path, index]),
      ),
    ),
    at(tables(), path) && materialField("Between strips", [...joint, "fill"], [AIR]),
    tableMessage(path),
    h(".buttons", button(strips().length ? "Add a strip" : "Lay the mortar in strips", add)),
  ];
}

function jointForm(title, key, sizes) {
  const path = ["wall", key];
  const isThere = () => at(tables(), path);
  return group(
    title,
    checkField(`With a ${title.toLowerCase()}`, isThere, (isOn) =>
      put(path, isOn ? usualPart(key) : undefined),
    ),
    isThere() && [fillingFields(path), sizes(path), stripsForm(path), tableMessage(path)],
  );
}

function parts() {
  return [
    layersForm("inside"),
    layersForm("outside"),
    jointForm("Head joint", "head_joint", (path) => length("Width", [...path, "width"])),
    jointForm("Bed joint", "bed_joint", (path) => [
      length("Thickness", [...path, "thickness"]),
      length("Block’s height", [...path, "block_height"]),
      keyChoice("Mortar covers", [...path, "cover"], {
        full: "the whole bed",
        webs: "the webs only",
      }),
      length("Mortar sinks in", [...path, "intrusion"]),
      length("Closed top", [...path, "lid"]),
    ]),
    tables().wall &&
      group(
        "Mould check",
        keyField("Surface resistance", ["wall", "mould_surface_resistance"], { unit: "m²K/W" }),
      ),
  ];
}

/** Which fields the wall needs, whatever their values. */
function structure() {
  const { wall = {} } = tables();
  const own = (part) => part && [Boolean(part.material), part.strips?.length];
  return JSON.stringify(
    Object.keys(catalogue.usual_parts).map((key) => [wall[key] ?? []].flat().map(own)),
  );
}

export const wallForm = () => depending("", () => [structure(), Boolean(tables().wall)], parts);
