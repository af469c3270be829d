// The section as drawn: its solids, its air, and the edges between them.

import { cutAt, signedArea } from "../case/geometry.js";
import { wallsOf } from "../case/shapes.js";
import { h } from "../dom.js";
import { INK, paint, pathOf, pathThrough, stroke } from "./pen.js";

export const SOLID = "#e0b08e";
const FILLS = ["#f3df8a", "#a9d3c5", "#c9bfe6", "#c4cbd3", "#f0b9c4", "#bcd98f"];
/** A wall that radiates less than this is drawn as lined. */
const LINED = 0.5;

/**
 * What is drawn of a design, worked out once for each edit: paths in the case's coordinates.
 * `edge` is the ring of the block.
 */
export function sectionOf(edge, drawn, tables) {
  const { ends, width } = tables.block;
  const items =
    ends === "periodic" && width ? drawn.flatMap((item) => withWrapped(item, width)) : drawn;
  const air = items.filter((item) => !item.shape.material);
  const fills = [];
  for (const item of items.filter((each) => each.shape.material)) {
    if (fills.at(-1)?.material !== item.shape.material)
      fills.push({ material: item.shape.material, items: [] });
    fills.at(-1).items.push(item);
  }
  const materials = [...new Set(fills.map((run) => run.material))];
  const linings = air.flatMap((item) => linedWalls(item, tables.air?.emissivity));
  // Even-odd filling would turn the overlap of two shapes solid.
  const paths = (some) => [
    {
      path: pathOf(some.filter((item) => item.rings.length === 1).map(anticlockwise)),
      rule: "nonzero",
    },
    ...some.filter((item) => item.rings.length > 1).map((item) => ({ path: pathOf([item]) })),
  ];
  return {
    edge: pathThrough([edge]),
    air: paths(air),
    fills: fills.map((run) => ({
      paths: paths(run.items),
      style: run.material === tables.block.material ? -1 : materials.indexOf(run.material),
    })),
    materials,
    edges: pathOf(items),
    lineWidth: Math.min(Math.max(9 / Math.sqrt(items.length + 1), 0.5), 1.2),
    linings: linings.length ? pathThrough(linings, { closed: false }) : null,
  };
}

/** The item, and what overhangs a periodic end as it comes in at the other. */
function withWrapped(item, width) {
  const { circle, ...shape } = item.shape;
  const piece = (shift) => {
    const moved = item.rings.map((ring) => ring.map(([x, y]) => [x + shift, y]));
    const rings = moved.map((ring) => cutAt(cutAt(ring, 0, 1), width, -1));
    return { shape, rings: rings.filter((ring) => ring.length) };
  };
  const pieces = [item.box[0] < 0 && piece(width), item.box[2] > width && piece(-width)];
  return [item, ...pieces.filter((own) => own.rings?.length)];
}

function anticlockwise(item) {
  const isClockwise = !item.shape.circle && signedArea(item.rings[0]) < 0;
  return isClockwise ? { ...item, rings: [item.rings[0].toReversed()] } : item;
}

function linedWalls(item, ofAir = 1) {
  const walls = [item.shape.emissivity ?? ofAir].flat();
  const [inner, outer] = [walls[0], walls.at(-1)].map((own) => own < LINED);
  if (!inner && !outer) return [];
  if (inner && outer) return item.rings.map((ring) => [...ring, ring[0]]);
  return wallsOf(item)
    .filter(({ normal }) => (inner ? -normal[1] : normal[1]) > 0.01)
    .map(({ from, to }) => [from, to]);
}

/** Each filling has a hatch of its own, as well as a colour. */
export function hatchOf(context, style, { ground = true, ink = INK } = {}) {
  const tile = h("canvas", { width: 8, height: 8 });
  const own = tile.getContext("2d");
  if (ground) {
    own.fillStyle = FILLS[style % FILLS.length];
    own.fillRect(0, 0, 8, 8);
  }
  const lines = ["M0 8L8 0", "M0 0L8 8", "M0 8L8 0M0 0L8 8", "M4 0V8", "M0 4H8", "M3 4H5"];
  stroke(own, new Path2D(lines[style % lines.length]), `${ink}77`);
  return context.createPattern(tile, "repeat");
}

export function drawSolids(context, sight, section, { solid = SOLID, air = "#fff" } = {}) {
  paint(context, sight.path(section.edge), solid);
  for (const { path, rule } of section.air) paint(context, sight.path(path), air, rule);
  drawFills(context, sight, section, solid);
}

/** Without the colour of the `solid`, only the hatches are drawn, as over a field. */
export function drawFills(context, sight, section, solid = null, ink = INK) {
  for (const { paths, style } of section.fills) {
    const own = style < 0 ? solid : hatchOf(context, style, { ground: Boolean(solid), ink });
    for (const { path, rule } of own ? paths : []) paint(context, sight.path(path), own, rule);
  }
}

export function drawEdges(context, sight, section, colour = INK, weight = 1) {
  stroke(context, sight.path(section.edges), colour, section.lineWidth * weight);
  stroke(context, sight.path(section.edge), INK, 1.4 * weight);
  if (section.linings) drawLining(context, sight.path(section.linings));
}

export function drawLining(context, path) {
  stroke(context, path, INK, 3.5);
  stroke(context, path, "#fff", 1.5, { dash: [4, 3] });
}
