// The page "Compare": pinned designs and the present one, on one scale of length and of colour.

import { catalogue, fromMm, unitsOf } from "../case/catalogue.js";
import { boxOf, encloses, sizeOf } from "../case/geometry.js";
import { itemsOf } from "../case/shapes.js";
import {
  button,
  choice,
  depending,
  h,
  live,
  liveButton,
  remembering,
  symbols,
  when,
} from "../dom.js";
import { drawField } from "../draw/field.js";
import { drawFrame, MARGINS } from "../draw/frame.js";
import { colourBar, fieldSamples } from "../draw/legend.js";
import { INK } from "../draw/pen.js";
import { drawEdges, drawFills, drawSolids, sectionOf } from "../draw/section.js";
import { blank, Sight } from "../draw/viewport.js";
import { replaceDesign } from "../state/history.js";
import { Job } from "../state/job.js";
import { block, fault, resultOf } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import { flowLinesField } from "./design.js";
import { columnTable, jobStatus, remarkList, resultView } from "./parts.js";
import { fieldText } from "./stage.js";

const VIEWS = { section: "Section", temperature: "Temperature", flux: "Heat flux" };
const PRESENT = "Present";

const comparison = new Job("compare");

export const isPinned = () => state.pins.some((own) => own.design.tables === tables());

export const canPin = () =>
  !fault() && !isPinned() && state.pins.length < catalogue.most_compared - 1;

export function pin() {
  const labels = new Set(state.pins.map((own) => own.label));
  const label = [..."ABCDEFGH"].map((letter) => `Pin ${letter}`).find((own) => !labels.has(own));
  update({
    pins: [...state.pins, { label, design: state.design }],
  });
}

/** The cases that are compared, and their labels. */
export function compared() {
  const all = [
    ...state.pins,
    ...(isPinned() || fault() ? [] : [{ label: PRESENT, design: state.design }]),
  ];
  return { cases: all.map((own) => own.design.tables), labels: all.map((own) => own.label) };
}

export function followComparison() {
  // A pin takes the figure of its design when that comes, for the panel's “above” and “below”.
  const figure = resultOf(block)?.lambda_eq;
  const lacks = (own) => figure && own.design.tables === tables() && own.figure !== figure;
  if (state.pins.some(lacks))
    state.pins = state.pins.map((own) => (lacks(own) ? { ...own, figure } : own));
  comparison.want(state.page === "compare" && state.pins.length ? compared() : null);
}

function unpin(own) {
  const { pins } = state;
  const action = { label: "Undo", run: () => update({ pins, notice: null }) };
  update({
    pins: pins.filter((each) => each !== own),
    notice: { text: `${own.label} was removed.`, action },
  });
}

function heading(label) {
  const own = () => state.pins.find((each) => each.label === label);
  if (!own()) return h("header", h("h2", label));
  const rename = ({ target }) => {
    const text = target.value.trim();
    if (!text || text === PRESENT || state.pins.some((each) => each.label === text))
      target.value = label;
    else
      update({
        pins: state.pins.map((each) => (each === own() ? { ...each, label: text } : each)),
      });
  };
  return h(
    "header",
    h("input", {
      type: "text",
      value: label,
      maxLength: 40,
      ariaLabel: `Name of ${label}`,
      onchange: rename,
    }),
    button("Edit", () => own() && replaceDesign(own().design), { ariaLabel: `Edit ${label}` }),
    button("Remove", () => own() && unpin(own()), { ariaLabel: `Remove ${label}` }),
  );
}

/** A bar from 0 to λ_eq, on a scale that ends at `most`. Its dark end spans the bounds. */
function bar({ bounds: [low, high] }, most) {
  const [sure, doubt] = [h("span.sure"), h("span.doubt")];
  sure.style.width = `${(100 * low) / most}%`;
  doubt.style.width = `${(100 * (high - low)) / most}%`;
  return h(".bar", sure, doubt);
}

/** `largest` is the size in mm that each picture has room for. */
function fieldPicture(design, own, largest, readout) {
  const canvas = h("canvas", { role: "img", "aria-label": `The section of ${own.name}` });
  const section = sectionOf(design.outline, itemsOf(own.cavities, design.layout, own.inserts), own);
  const box = boxOf(design.outline);
  const [width, thickness] = largest.map((side) => fromMm(own, side));
  const room = [(box[2] - width) / 2, 0, (box[2] + width) / 2, thickness];
  let sight = null;
  const paint = remembering((across, height, view, flowLines) => {
    sight = Sight.around(room, across, height, MARGINS);
    const context = blank(canvas, across, height);
    if (view === "section") drawSolids(context, sight, section);
    else {
      drawField(context, sight, design.field, view, {
        edge: design.outline,
        clip: section.edge,
        flowLines,
      });
      drawFills(context, sight, section, null, view === "flux" ? "#ffffff" : INK);
    }
    drawEdges(context, sight, section, view === "flux" ? "#ffffffc0" : INK, 0.8);
    drawFrame(context, sight, box, own);
  });
  const refresh = () =>
    canvas.clientWidth &&
    paint(canvas.clientWidth, canvas.clientHeight, state.comparedView, state.flowLines);
  new ResizeObserver(refresh).observe(canvas);
  canvas.style.aspectRatio =
    400 / (Math.min(320 * (thickness / width), 280) + MARGINS[1] + MARGINS[3]);
  canvas.onpointerleave = () => readout.replaceChildren();
  canvas.onpointermove = (event) => {
    const place = sight?.toWorld([event.offsetX, event.offsetY]);
    readout.textContent =
      place && encloses([design.outline], place) ? fieldText(design.field, place) : "";
  };
  return live(canvas, refresh);
}

function cards({ designs, rows, remarks }, { cases, labels }) {
  const sizes = designs.map((design, index) =>
    sizeOf(boxOf(design.outline)).map(
      (side) => side * catalogue.mm_per_unit[unitsOf(cases[index])],
    ),
  );
  const largest = boxOf(sizes).slice(2);
  const most = Math.max(...designs.map((design) => design.lambda_eq.bounds[1]));
  const card = (design, index) => {
    const { text, lower, upper } = design.lambda_eq;
    const readout = h("span.at-pointer");
    return h(
      "article.card",
      heading(labels[index]),
      h("p.hint", h("span", cases[index].name), readout),
      fieldPicture(design, cases[index], largest, readout),
      h("p", symbols("λ_eq = "), h("strong", text), ` W/(m K), between ${lower} and ${upper}`),
      bar(design.lambda_eq, most),
      remarkList(design.warnings, "warning"),
    );
  };
  const { field } = designs[0];
  const legend = (view, flowLines) =>
    view !== "section" && [
      colourBar(view, field.scales[view]),
      h(".samples", fieldSamples(view, field, flowLines)),
    ];
  return [
    h(
      ".overview",
      h("p", symbols(remarks.join(" "))),
      depending(".legend", () => [state.comparedView, state.flowLines], legend),
    ),
    h(".cards", designs.map(card)),
    columnTable(rows, 2),
  ];
}

export function comparePage() {
  const hasPins = () => state.pins.length > 0;
  return h(
    ".page.scrolling",
    { tabIndex: 0 },
    h(
      ".title",
      h("h1", "Compare designs"),
      when(
        hasPins,
        choice(
          "View",
          VIEWS,
          () => state.comparedView,
          (view) => update({ comparedView: view }),
        ),
      ),
      when(() => hasPins() && state.comparedView !== "section", flowLinesField()),
      liveButton("Pin the present design", pin, () => ({ disabled: !canPin() })),
    ),
    when(
      () => !hasPins(),
      h(
        "p.empty",
        `Pin a design, change it or open another, and come back. Up to ${catalogue.most_compared - 1} pinned designs stand here beside the present one, all to one scale.`,
      ),
    ),
    when(
      hasPins,
      h(
        "",
        jobStatus(comparison, "Solving the designs"),
        resultView(comparison, () => comparison.isCurrent && comparison.answer.result, cards),
      ),
    ),
  );
}
