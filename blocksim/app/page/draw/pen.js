// Colours, lines and labels that all pictures share. Contexts are in CSS pixels.

import { minus, plus } from "../case/geometry.js";

export const INK = "#1d232b";
export const MUTED = "#59626d";
export const CHOSEN = "#0a5cc2";
export const ALARM = "#b3202a";
export const CAUTION = "#8a5a00";
export const WARM = "#b1431c";
export const COLD = "#215f9c";

const FAMILY = getComputedStyle(document.body).fontFamily;

/** A number as a drawing shows it. */
export const short = (value) => String(Number(value.toPrecision(5)) + 0).replace("-", "−");

export function pathThrough(lines, { closed = true } = {}) {
  const path = new Path2D();
  for (const line of lines) {
    for (const [index, [x, y]] of line.entries()) path[index ? "lineTo" : "moveTo"](x, y);
    // closePath takes longer the longer the path is.
    if (closed && line.length) path.lineTo(...line[0]);
  }
  return path;
}

export function pathOf(items) {
  const path = pathThrough(items.flatMap((item) => (item.shape.circle ? [] : item.rings)));
  for (const { shape } of items) {
    if (!shape.circle) continue;
    const [[x, y], radius] = [shape.circle.center, Math.abs(shape.circle.diameter) / 2];
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
  }
  return path;
}

/** With `halo`, the line has a white rim, and so shows on any colour. */
export function stroke(context, path, colour, width = 1, { dash = [], halo = false } = {}) {
  if (halo) stroke(context, path, "#ffffffe0", width + 2.5);
  Object.assign(context, {
    strokeStyle: colour,
    lineWidth: width,
    lineJoin: "round",
  });
  context.setLineDash(dash);
  context.stroke(path);
}

export function paint(context, path, style, rule = "evenodd") {
  context.fillStyle = style;
  context.fill(path, rule);
}

/** Text about a point; with a `ground`, on a plate of that colour. */
export function label(context, text, [x, y], options = {}) {
  const { colour = INK, ground, align = "center", size = 12, weight = 400 } = options;
  Object.assign(context, {
    font: `${weight} ${size}px ${FAMILY}`,
    textAlign: align,
    textBaseline: "middle",
  });
  if (ground) {
    const width = Math.max(context.measureText(text).width + 8, size + 6);
    const plate = new Path2D();
    plate.roundRect(x - width / 2, y - size / 2 - 3.5, width, size + 6, 4);
    paint(context, plate, ground);
  }
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

/** The lines of an arrow between two points on the screen. */
export function arrow(from, to, head = 4) {
  const [dx, dy] = minus(to, from).map((part, _, step) => part / Math.hypot(...step));
  const barb = (side) => plus(to, [-dx + 0.8 * side * dy, -dy - 0.8 * side * dx], head);
  return [
    [from, to],
    [barb(1), to, barb(-1)],
  ];
}

export function drawCross(context, [x, y]) {
  const arms = [-1, 1].flatMap((way) => [
    [
      [x + 3 * way, y],
      [x + 12 * way, y],
    ],
    [
      [x, y + 3 * way],
      [x, y + 12 * way],
    ],
  ]);
  stroke(context, pathThrough(arms, { closed: false }), INK, 1.5, { halo: true });
}

/** Ring the places of a fault. */
export function drawFaults(context, places) {
  for (const [x, y] of places) {
    const ring = new Path2D();
    ring.arc(x, y, 11, 0, 2 * Math.PI);
    stroke(context, ring, ALARM, 2.5, { halo: true });
    label(context, "!", [x + 17, y - 15], { colour: "#fff", ground: ALARM, weight: 700 });
  }
}
