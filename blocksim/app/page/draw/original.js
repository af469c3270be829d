// A drawing's file as the server read it: pixels, fills, lines and words.

import {
  applied,
  boxOf,
  centreOf,
  cornersOf,
  distance,
  dot,
  middle,
  minus,
  plus,
} from "../case/geometry.js";
import { update } from "../state/store.js";
import { arrow, label, paint, pathThrough, stroke } from "./pen.js";

const known = new WeakMap();

function linesIn({ points, ends }) {
  return Array.from(ends, (end, index) => {
    const start = index ? ends[index - 1] : 0;
    return Array.from({ length: end - start }, (_, own) =>
      points.subarray(2 * (start + own), 2 * (start + own + 1)),
    );
  });
}

/** The original's paths and its box. Its picture follows when that has been decoded. */
export function prepared(original) {
  if (known.has(original)) return known.get(original);
  const [lines, rings] = [linesIn(original.lines), linesIn(original.rings)];
  const ends = original.dimensions.flatMap(([x0, y0, x1, y1]) => [
    [x0, y0],
    [x1, y1],
  ]);
  const points = [...lines.flat(), ...rings.flat(), ...ends, ...original.labels];
  let next = 0;
  const fills = original.fills.map(([colour, count]) => {
    next += count;
    return { colour, path: pathThrough(rings.slice(next - count, next)) };
  });
  const own = {
    lines: pathThrough(lines, { closed: false }),
    fills,
    box: points.length ? boxOf(points) : null,
  };
  if (original.scan) {
    const { png, placement } = original.scan;
    createImageBitmap(new Blob([png])).then((picture) => {
      const corners = cornersOf([0, 0, picture.width, picture.height]);
      known.set(original, {
        ...own,
        picture,
        box: boxOf(corners.map((point) => applied(placement, point))),
      });
      update();
    });
  }
  known.set(original, own);
  return own;
}

/** `placement` takes the file's coordinates to those of the sight. */
export function drawOriginal(context, sight, original, { placement, colour = "#3d454f" } = {}) {
  const { lines, fills, picture, box } = prepared(original);
  const move = new DOMMatrix(sight.matrix).multiply(new DOMMatrix(placement));
  const matrix = [move.a, move.b, move.c, move.d, move.e, move.f];
  const onScreen = (world) => {
    const path = new Path2D();
    path.addPath(world, move);
    return path;
  };
  if (picture) {
    context.save();
    context.transform(...matrix);
    context.transform(...original.scan.placement);
    context.drawImage(picture, 0, 0);
    context.restore();
  }
  for (const fill of fills) paint(context, onScreen(fill.path), fill.colour);
  stroke(context, onScreen(lines), colour, 0.99);
  for (const [x0, y0, x1, y1, text] of original.dimensions) {
    // Only what a dimension measures is known. Its line is put beside that, towards the border.
    const ends = [applied(matrix, [x0, y0]), applied(matrix, [x1, y1])];
    const [dx, dy] = minus(ends[1], ends[0]).map((part) => part / (distance(...ends) || 1));
    const side = dot([dy, -dx], minus(ends[0], applied(matrix, centreOf(box)))) < 0 ? -1 : 1;
    const [from, to] = ends.map((end) => plus(end, [dy, -dx], 36 * side));
    stroke(
      context,
      pathThrough([...arrow(from, to), ...arrow(to, from), [ends[0], from], [ends[1], to]], {
        closed: false,
      }),
      colour,
    );
    label(context, text, middle(from, to), { colour, ground: "#fff", size: 11 });
  }
  for (const [x, y, text, height, angle] of original.labels) {
    const size = height * Math.hypot(move.a, move.b);
    if (size < 3 || size > 400) continue;
    const [dx, dy] = applied([...matrix.slice(0, 4), 0, 0], [Math.cos(angle), Math.sin(angle)]);
    context.save();
    context.translate(...applied(matrix, [x, y]));
    context.rotate(Math.atan2(dy, dx));
    label(context, text, [0, 0], { colour, size });
    context.restore();
  }
}
