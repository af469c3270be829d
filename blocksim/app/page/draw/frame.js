// What surrounds a section: its two rulers and its two airs.

import { schemaAt, unitsOf } from "../case/catalogue.js";
import { at } from "../case/tables.js";
import { COLD, label, MUTED, pathThrough, short, stroke, WARM } from "./pen.js";

/** The pixels that the frame needs to the left, top, right and bottom. */
export const MARGINS = [58, 30, 22, 58];

function ticksOf(low, high, pixel) {
  const power = 10 ** Math.floor(Math.log10(55 * pixel));
  const step = [1, 2, 5, 10].map((own) => own * power).find((own) => own > 55 * pixel);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(count, 200) }, (_, index) => (first + index) * step);
}

export function drawFrame(context, sight, box, tables) {
  const [[x0, y0], [x1, y1]] = [sight.toScreen(box), sight.toScreen(box.slice(2))];
  // In a close view the rulers stay in sight, at the border.
  const [left, bottom] = [Math.max(x0 - 8, 44), Math.min(y0 + 8, sight.height - 24)];
  const [low, high] = [sight.toWorld([left, bottom]), sight.toWorld([sight.width, 0])];
  context.fillStyle = "#ffffffd9";
  if (x0 < left) context.fillRect(0, 0, left, sight.height);
  if (y0 > bottom) context.fillRect(0, bottom, sight.width, sight.height);
  const style = { colour: MUTED, size: 11 };
  const lines = [
    [
      [Math.max(x0, left), bottom],
      [x1, bottom],
    ],
    [
      [left, Math.min(y0, bottom)],
      [left, y1],
    ],
  ];
  const ticks = (axis) =>
    ticksOf(Math.max(box[axis], low[axis]), Math.min(box[axis + 2], high[axis]), sight.pixel);
  for (const tick of ticks(0)) {
    const [x] = sight.toScreen([tick, 0]);
    lines.push([
      [x, bottom],
      [x, bottom + 4],
    ]);
    label(context, short(tick), [x, bottom + 13], style);
  }
  for (const tick of ticks(1)) {
    const [, y] = sight.toScreen([0, tick]);
    lines.push([
      [left, y],
      [left - 4, y],
    ]);
    label(context, short(tick), [left - 7, y], { ...style, align: "right" });
  }
  stroke(context, pathThrough(lines, { closed: false }), MUTED, 1);
  const units = unitsOf(tables);
  label(context, `x, ${units}`, [Math.max(x1, (x0 + x1) / 2 + 90), y0 + 42], {
    ...style,
    align: "right",
  });
  label(context, `y, ${units}`, [left, y1 - 16], { ...style, align: "right" });
  for (const [side, y, colour] of [
    ["inside", y0 + 42, WARM],
    ["outside", y1 - 15, COLD],
  ]) {
    const path = [side, "temperature"];
    const air = String(at(tables, path) ?? schemaAt(path).default).replace("-", "−");
    label(context, `${side}, ${air} °C`, [(x0 + x1) / 2, y], { colour, size: 13, weight: 600 });
  }
}
