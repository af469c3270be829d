// The keys to the pictures: a colour bar, and samples of the lines and the fillings.

import { h, symbols } from "../dom.js";
import { shadesOf, shareOn } from "./field.js";
import { paint, short, stroke } from "./pen.js";
import { drawLining, hatchOf, SOLID } from "./section.js";
import { blank } from "./viewport.js";

const TITLES = {
  temperature: "Temperature, °C",
  flux: "Heat flux, W/m²",
  sensitivity: "Change in λ_eq, % for each cm² that the hole gains",
};

export function colourBar(view, scale) {
  const shades = shadesOf(view, scale);
  const bar = h("canvas", { width: shades.length, height: 1 });
  const pixels = new ImageData(new Uint8ClampedArray(shades.buffer), shades.length, 1);
  bar.getContext("2d").putImageData(pixels, 0, 0);
  const ticks = scale.ticks.map((value) => {
    const tick = h("span", short(value));
    tick.style.left = `${100 * shareOn(scale, value)}%`;
    return tick;
  });
  return h(".colour-bar", h("span", symbols(TITLES[view])), bar, h(".ticks", ticks));
}

function sample(text, draw) {
  const canvas = h("canvas");
  draw(blank(canvas, 22, 14), new Path2D("M.5 .5H21.5V13.5H.5Z"), new Path2D("M2 7H20"));
  return h(".sample", canvas, h("span", text));
}

function area(text, styleOf) {
  return sample(text, (context, box) => {
    paint(context, box, styleOf(context));
    stroke(context, box, "#59626d");
  });
}

function line(text, colour, ground) {
  return sample(text, (context, box, path) => {
    paint(context, box, ground);
    stroke(context, path, colour, 1.2);
  });
}

export function fieldSamples(view, field, flowLines) {
  const { levels } = field.scales.temperature;
  const step = levels.length > 1 && short(levels[1] - levels[0]);
  const flow = `flow lines, ${Number(field.flow_step.toPrecision(2))} W/m apart`;
  return [
    view === "temperature" && step && line(`isotherms, ${step} K apart`, "#fff", "#8aa6e8"),
    flowLines &&
      field.flow_step > 0 &&
      (view === "flux" ? line(flow, "#fff", "#2f6c8e") : line(flow, "#1d232b", "#e4dcd8")),
  ];
}

/** Over a field, fillings show by their hatches alone. */
export function sectionSamples(section, skeleton, { overField = false } = {}) {
  const hatch = (style) => (context) => hatchOf(context, style, { ground: !overField });
  return [
    !overField && [area(skeleton, () => SOLID), area("air", () => "#fff")],
    section.materials.map((name, style) => name !== skeleton && area(name, hatch(style))),
    section.linings && sample("lined wall", (context, _, path) => drawLining(context, path)),
  ];
}
