// Solved fields: colours and contours on the server's triangles, and the values at a point.

import { catalogue } from "../case/catalogue.js";
import { boxOf } from "../case/geometry.js";
import { h } from "../dom.js";
import { stroke } from "./pen.js";

const SHADES = 1024;
// Colours change slowly, so a dense screen gets no more pixels than this. Lines stay sharp.
const MOST_PIXELS = 1_200_000;

const scratch = h("canvas");
const contours = new WeakMap();

/** Where a value lies on a scale, from 0 to 1. */
export function shareOn({ low, high, log }, value) {
  const share = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.min(Math.max(share, 0), 1);
}

/** A scale's colours as pixels. Where it has `levels`, each band between two has one colour. */
export function shadesOf(view, scale) {
  const colours = new Uint32Array(catalogue.colours[view].slice().buffer);
  const bands = (scale.levels?.length ?? 0) - 1;
  return Uint32Array.from({ length: SHADES }, (_, index) => {
    const share = index / SHADES;
    return colours[
      Math.floor(bands > 1 ? (255 * Math.floor(share * bands)) / (bands - 1) : 256 * share)
    ];
  });
}

/** The field covers one pitch. A tongue beyond it shows the other end. */
function shiftsOf({ span: [start, end] }, edge) {
  const [left, , right] = boxOf(edge);
  const pitch = end - start;
  const noise = 1e-4 * pitch;
  return [0, ...(left < start - noise ? [-pitch] : []), ...(right > end + noise ? [pitch] : [])];
}

/** Draw the view "temperature" or "flux" within the ring `edge`, whose path is `clip`. */
export function drawField(context, sight, field, view, { edge, clip, flowLines }) {
  const scale = field.scales[view];
  const shifts = shiftsOf(field, edge);
  const [x0, y0, x1, y1] = boxOf(edge.map((point) => sight.toScreen(point)));
  const [left, top] = [x0, y0].map((own) => Math.max(Math.floor(own), 0));
  const width = Math.min(Math.ceil(x1), sight.width) - left;
  const height = Math.min(Math.ceil(y1), sight.height) - top;
  if (!(width >= 1 && height >= 1)) return;
  const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (width * height)));
  const image = new ImageData(Math.ceil(width * density), Math.ceil(height * density));
  const [a, , , d, e, f] = sight.matrix;
  const values = field[view].map((value) => (SHADES - 1) * shareOn(scale, value));
  const ys = field.y.map((y) => (d * y + f - top) * density);
  for (const shift of shifts) {
    const xs = field.x.map((x) => (a * (x + shift) + e - left) * density);
    shade(image, field.triangles, xs, ys, values, shadesOf(view, scale));
  }
  Object.assign(scratch, { width: image.width, height: image.height });
  scratch.getContext("2d").putImageData(image, 0, 0);
  context.save();
  context.clip(sight.path(clip));
  context.drawImage(scratch, left, top, image.width / density, image.height / density);
  const lines = [
    view === "temperature" && [contoursOf(field, view, scale.levels), "#ffffffc8"],
    flowLines && [
      contoursOf(field, "stream", field.flow_lines),
      view === "flux" ? "#ffffff90" : "#1d232b90",
    ],
  ];
  for (const [path, colour] of lines.filter(Boolean)) {
    for (const shift of shifts) {
      context.translate(a * shift, 0);
      // The browser draws a line of up to one pixel of the screen several times as fast.
      stroke(context, sight.path(path), colour, 0.99 / devicePixelRatio);
      context.translate(-a * shift, 0);
    }
  }
  context.restore();
}

/** Colour each pixel whose middle lies in a triangle, by the plane through its three values. */
function shade(image, triangles, xs, ys, values, shades) {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer);
  for (let first = 0; first < triangles.length; first += 3) {
    let i = triangles[first];
    let j = triangles[first + 1];
    let k = triangles[first + 2];
    if (ys[j] < ys[i]) [i, j] = [j, i];
    if (ys[k] < ys[j]) [j, k] = [k, j];
    if (ys[j] < ys[i]) [i, j] = [j, i];
    const firstRow = Math.max(Math.ceil(ys[i] - 0.5), 0);
    const endRow = Math.min(Math.ceil(ys[k] - 0.5), height);
    if (firstRow >= endRow) continue;
    const xj = xs[j] - xs[i];
    const yj = ys[j] - ys[i];
    const xk = xs[k] - xs[i];
    const yk = ys[k] - ys[i];
    const vj = values[j] - values[i];
    const vk = values[k] - values[i];
    const alongX = (vj * yk - vk * yj) / (xj * yk - xk * yj);
    const alongY = (vk * xj - vj * xk) / (xj * yk - xk * yj);
    for (let row = firstRow; row < endRow; row++) {
      const y = row + 0.5 - ys[i];
      const long = (xk * y) / yk;
      const bent = y < yj ? (xj * y) / yj : xj + ((xk - xj) * (y - yj)) / (yk - yj);
      // A little beyond each side, so that rounding leaves no pixel between two triangles.
      const start = Math.max(Math.ceil(xs[i] + Math.min(long, bent) - 0.501), 0);
      const end = Math.min(Math.ceil(xs[i] + Math.max(long, bent) - 0.499), width);
      let value = values[i] + alongY * y + alongX * (start + 0.5 - xs[i]);
      for (let place = row * width + start; place < row * width + end; place++) {
        pixels[place] = shades[Math.min(Math.max(value | 0, 0), SHADES - 1)];
        value += alongX;
      }
    }
  }
}

/** The lines on which a quantity has one of the evenly spaced `levels`. */
function contoursOf(field, name, levels) {
  const { x, y, triangles, [name]: values } = field;
  if (contours.has(values)) return contours.get(values);
  const path = new Path2D();
  const step = levels.length > 1 ? levels[1] - levels[0] : Number.MAX_VALUE;
  const band = values.map((value) =>
    Math.min(
      Math.max(value < levels[0] ? -1 : Math.floor((value - levels[0]) / step), -1),
      levels.length - 1,
    ),
  );
  for (let first = 0; first < triangles.length; first += 3) {
    const i = triangles[first];
    const j = triangles[first + 1];
    const k = triangles[first + 2];
    const highest = Math.max(band[i], band[j], band[k]);
    for (let own = Math.min(band[i], band[j], band[k]) + 1; own <= highest; own++) {
      let pen = "moveTo";
      for (const [from, to] of [
        [i, j],
        [j, k],
        [k, i],
      ]) {
        if (band[from] < own === band[to] < own) continue;
        const share = (levels[own] - values[from]) / (values[to] - values[from]);
        path[pen](x[from] + share * (x[to] - x[from]), y[from] + share * (y[to] - y[from]));
        pen = "lineTo";
      }
    }
  }
  contours.set(values, path);
  return path;
}

/** {temperature, flux} at a point; null outside the field. */
export function valuesAt(field, [given, atY]) {
  const { x, y, triangles, span } = field;
  const pitch = span[1] - span[0];
  const atX = given - pitch * Math.floor((given - span[0]) / pitch);
  for (let first = 0; first < triangles.length; first += 3) {
    const i = triangles[first];
    const j = triangles[first + 1];
    const k = triangles[first + 2];
    if (atY < Math.min(y[i], y[j], y[k]) || atY > Math.max(y[i], y[j], y[k])) continue;
    const area = (p, q) => (x[p] - atX) * (y[q] - atY) - (x[q] - atX) * (y[p] - atY);
    const weights = [area(j, k), area(k, i), area(i, j)];
    const whole = weights[0] + weights[1] + weights[2];
    if (weights.every((weight) => weight / whole >= -1e-9)) {
      const blend = (own) =>
        (weights[0] * own[i] + weights[1] * own[j] + weights[2] * own[k]) / whole;
      return { temperature: blend(field.temperature), flux: blend(field.flux) };
    }
  }
  return null;
}
