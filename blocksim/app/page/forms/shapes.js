// The tab "Shapes": the block's size, and typed sizes for whatever is selected.

import { catalogue } from "../case/catalogue.js";
import { cornerAt, offsetOf, thicknessOf, withCornerAt, withWallsMoved } from "../case/dragging.js";
import { changed, isGripHole, withGripHoles, withOutline } from "../case/edits.js";
import { axisOf, boxAround, centreOf, sizeOf } from "../case/geometry.js";
import { wallHandle } from "../case/handles.js";
import { mapped, nameOf, wallsOf } from "../case/shapes.js";
import { withValue } from "../case/tables.js";
import { button, depending, h, liveButton } from "../dom.js";
import {
  duplicate,
  edit,
  editable,
  nudge,
  refill,
  remove,
  selected,
  selectNext,
} from "../state/editing.js";
import { commit } from "../state/history.js";
import { items, outline } from "../state/solving.js";
import { state, tables } from "../state/store.js";
import {
  checkField,
  faultsAt,
  group,
  keyChoice,
  lengthField,
  selectField,
  textField,
  typed,
} from "./fields.js";
import { materialOptions } from "./materials.js";

const along = (axis, length) => (axis ? [0, length] : [length, 0]);
const scaled = (box, axis, size) => (point) =>
  point.with(axis, box[axis] + ((point[axis] - box[axis]) * size) / sizeOf(box)[axis]);

function blockSize(label, axis) {
  const resize = (size) => {
    const { shape, box } = outline();
    // An outline with tongues or curves is stretched as by a drag, so that they keep their size.
    const wall =
      shape.wkt &&
      wallsOf(outline()).find(
        ({ normal, from }) =>
          axisOf(normal) === axis && normal[axis] > 0 && from[axis] > box[axis + 2] / 2,
      );
    const change = (start) =>
      wall
        ? withWallsMoved(start.tables, wallHandle(wall), () => size - box[axis + 2])
        : withOutline(start.tables, mapped(shape, scaled(box, axis, size)));
    return edit(change, editable([], null));
  };
  const message = () => faultsAt(["block", ["width", "thickness"][axis]])[0]?.short;
  return lengthField(label, () => sizeOf(outline().box)[axis], resize, { positive: true, message });
}

/** The tables with the layout's holes beside the other shapes, as the keys of a handle need. */
function withHoles() {
  const layout = items().filter(({ key }) => key.startsWith("layout"));
  return { ...tables(), layout: layout.map((item) => item.shape) };
}

function cornerFields() {
  const place = () => cornerAt(withHoles(), state.handle);
  const put = (axis) => (value) =>
    edit(({ tables, handle }) => withCornerAt(tables, handle, place().with(axis, value)));
  return ["x", "y"].map((name, axis) => lengthField(name, () => place()[axis], put(axis)));
}

function wallFields({ kind, normal }) {
  const move = (lengthOf) => edit(({ tables, handle }) => withWallsMoved(tables, handle, lengthOf));
  const axis = axisOf(normal);
  const offset = () => offsetOf(withHoles(), state.handle.walls[0], normal);
  const thickness = () => thicknessOf(withHoles(), state.handle);
  const halfWeb = () => (kind === "web" ? thickness() / 2 : 0);
  const place = () => (offset() + halfWeb()) * Math.sign(normal[axis]);
  const thicken = (size) => {
    const gain = (size - thickness()) / (kind === "web" ? 2 : 1);
    return move((wall) => -wall.side * gain);
  };
  const put = (value) => {
    const length = (value - place()) * Math.sign(normal[axis]);
    return move(() => length);
  };
  return [
    kind !== "wall" && lengthField("Thickness", thickness, thicken, { positive: true }),
    axis < 0
      ? lengthField(
          "Move by",
          () => 0,
          (length) => move(() => length),
        )
      : lengthField(`${kind === "web" ? "Middle at" : "At"} ${"xy"[axis]}`, place, put),
  ];
}

function sizeFields(isRound) {
  const box = () => boxAround(selected());
  const change = (own) => edit(({ tables, keys }) => ({ tables: changed(tables, keys, own) }));
  const place = (axis) => (isRound ? centreOf(box()) : box())[axis];
  const places = (isRound ? ["Centre x", "Centre y"] : ["Left, x", "Bottom, y"]).map(
    (label, axis) =>
      lengthField(
        label,
        () => place(axis),
        (value) => nudge(along(axis, value - place(axis))),
      ),
  );
  if (isRound) {
    const resize = (diameter) =>
      change((shape) => ({ ...shape, circle: { ...shape.circle, diameter } }));
    return [
      places,
      lengthField("Diameter", () => selected()[0].shape.circle.diameter, resize, {
        positive: true,
      }),
    ];
  }
  const resize = (axis) => (size) => {
    const move = scaled(box(), axis, size);
    change((shape) => {
      if (!shape.circle) return mapped(shape, move);
      return { ...shape, circle: { ...shape.circle, center: move(shape.circle.center) } };
    });
  };
  const sizes = ["Length", "Depth"].map((label, axis) =>
    lengthField(label, () => sizeOf(box())[axis], resize(axis), { positive: true }),
  );
  return [places, sizes];
}

function fillingFields(isAir) {
  const shared = (of) => {
    const values = new Set(selected().map(({ shape }) => of(shape)));
    return values.size === 1 ? [...values][0] : null;
  };
  const material = () => shared((shape) => shape.material ?? "");
  const walls = (shape) =>
    [shape.emissivity ?? tables().air?.emissivity ?? catalogue.bare_wall].flat();
  const emissivity = (label, side) =>
    textField(label, {
      help: `About ${catalogue.foil} for bright foil, and ${catalogue.bare_wall} for a bare wall.`,
      get: () => shared((shape) => shape.emissivity?.[side]),
      placeholder: () => shared((shape) => walls(shape).at(-side)),
      message: () => faultsAt([...state.selection[0].split("."), "emissivity"])[0]?.short,
      set(text) {
        const pair = (shape) => [walls(shape)[0], walls(shape).at(-1)];
        const change = (shape) => {
          const own = pair(shape).with(side, typed(text) ?? pair({})[side]);
          return withValue(
            shape,
            ["emissivity"],
            String(own) === String(pair({})) ? undefined : own,
          );
        };
        edit(({ tables, keys }) => ({ tables: changed(tables, keys, change) }));
      },
    });
  return [
    selectField("Holds", {
      options: () => materialOptions(material(), [["", "air"]]),
      get: () => material() ?? "\n",
      set: (name) => refill(state.selection, name ? { material: name } : {}),
    }),
    isAir && [emissivity("Emissivity, inner wall", 0), emissivity("Emissivity, outer wall", 1)],
  ];
}

function selectionForm() {
  const { handle } = state;
  const chosen = selected();
  const isRound = chosen.length > 0 && chosen.every((item) => item.shape.circle);
  if (!chosen.length || (chosen[0].key === "block" && !handle)) {
    return group(
      chosen.length ? "The outline" : "Nothing is selected",
      h(
        "p.hint",
        "Drag a cavity, a wall, a corner or the web between two cavities. Click it to type its sizes here.",
      ),
    );
  }
  const name = chosen.length > 1 ? `${chosen.length} shapes` : nameOf(chosen[0].key);
  if (handle && !isRound) {
    const title =
      { web: `A web between ${name}`, shell: "A shell" }[handle.kind] ??
      `${name}: a ${handle.kind}`;
    return group(title, handle.walls ? wallFields(handle) : cornerFields());
  }
  return group(
    name,
    sizeFields(isRound && chosen.length === 1),
    fillingFields(chosen.every((item) => !item.shape.material)),
    checkField(
      "Grip hole, for the data sheet and the optimiser",
      () => selected().every((item) => isGripHole(tables(), item.shape)),
      (isOn) => edit((start) => ({ tables: withGripHoles(start.tables, start.keys, isOn) })),
    ),
    h(
      ".buttons",
      button("Copy", duplicate, { title: "Ctrl+D" }),
      button("Delete", remove, { title: "Delete" }),
    ),
  );
}

/** Points whose temperature a case file asks for. They must lie within the block. */
function probesForm(...names) {
  const field = (name, axis) => {
    const path = ["probes", name, axis];
    return lengthField(
      `${name}, ${"xy"[axis]}`,
      () => tables().probes[name][axis],
      (value) => commit({ tables: withValue(tables(), path, value) }),
      { message: () => !axis && faultsAt(["probes", name])[0]?.text },
    );
  };
  const drop = () => commit({ tables: withValue(tables(), ["probes"], undefined) });
  return (
    names.length > 0 &&
    h(
      "details",
      h("summary", "Probes"),
      h(
        ".padded",
        names.map((name) => [field(name, 0), field(name, 1)]),
        h(".buttons", button("Remove them", drop)),
      ),
    )
  );
}

export function shapesForm() {
  const kinds = () =>
    selected()
      .map(({ key, shape }) => `${key}${Boolean(shape.circle)}`)
      .join();
  const isAir = () => selected().every((item) => !item.shape.material);
  const next = (label, way) =>
    liveButton(
      label,
      () => selectNext(way),
      () => ({ title: way > 0 ? "N" : "Shift+N" }),
    );
  return h(
    "",
    group(
      "The block",
      depending(
        "",
        () => [Boolean(tables().block.outline)],
        (isShaped) => blockSize(isShaped ? "Overall width" : "Width", 0),
      ),
      blockSize("Thickness", 1),
      keyChoice("Ends", ["block", "ends"], { "": "by its outline" }),
    ),
    depending("", () => [kinds(), isAir(), JSON.stringify(state.handle)], selectionForm),
    h(".buttons.padded", next("Previous shape", -1), next("Next shape", 1)),
    depending("", () => Object.keys(tables().probes ?? {}), probesForm),
  );
}
