// The view that a dropped drawing opens: its steps on the left, and the sheet beside them.

import { boxOf, distance, sizeOf } from "../case/geometry.js";
import { outlineOf } from "../case/shapes.js";

import { button, choice, depending, h, live, liveButton, remembering, when } from "../dom.js";
import { short } from "../draw/pen.js";
import { group, lengthField, typed } from "../forms/fields.js";
import { keys, materialStep, moreKeys, unit } from "../forms/reading.js";
import { filling } from "../state/editing.js";
import { reader, readingResult, setKeys, undoReading, useSection } from "../state/reading.js";
import { state, update } from "../state/store.js";
import { fillingField, liningField, zoomButtons } from "./design.js";
import { jobStatus, remarkList } from "./parts.js";
import { chooseFace, chooseOutline, insideFace, Sheet, TURNS } from "./sheet.js";

const ADVICE = {
  rotate: (value) => `Turn it by ${value}°`,
  drawing_width: (value) => `Make it ${value} ${unit()} wide`,
  gap_tolerance: (value) => `Close gaps up to ${value} ${unit()}`,
  page: (value) => `Read “${value}”`,
  drawing_units: (value) => `Read it in ${value}`,
  layers: (value) => `Fill “${value}” with ${filling(state.reading.case)}`,
};
const HINTS = {
  none: "Check what was read against the file. The steps on the left mend it.",
  outline: "Click within the block, on its solid.",
  scale: "Click two points whose distance you know.",
  face: "Click near the face that is towards the room.",
  fill: "Click a cavity to fill it, and again to empty it.",
  line: "Click a cavity to line it with foil, and again to take that out.",
};

const ASK_FOR_SCALE =
  "How large is the block? Click two points whose distance you know, or type its overall width.";

const isRead = () => Boolean(readingResult()?.tables) && !readingResult().fault;
const lacksScale = () => Boolean(readingResult()?.tables && readingResult().fault);

function takeAdvice({ key, value }) {
  if (key === "layers")
    setKeys({ layers: { ...keys().layers, [value]: filling(state.reading.case) } });
  else if (key.startsWith("drawing_"))
    setKeys({ drawing_width: undefined, [key]: typed(value) }, { scale: null });
  else setKeys({ [key]: typed(value) });
}

function verdict(result) {
  if (!result) return null;
  const advice = result.advice
    .filter(({ key, value }) => String(keys()[key]) !== value)
    .map((own) =>
      button(
        own.key === "rotate" && own.value === "0" ? "Keep it as it is" : ADVICE[own.key](own.value),
        () => takeAdvice(own),
      ),
    );
  if (result.outlines.length) {
    const size = (ring) => sizeOf(boxOf(ring)).map(short).join(" × ");
    const choices = result.outlines.map((ring, index) =>
      button(`Shape ${index + 1}: ${size(ring)}`, () => chooseOutline(result.fault.places[index])),
    );
    return [
      remarkList(
        [{ text: "Which shape is the block? Click it in the drawing, or choose it here." }],
        "warning",
      ),
      h(".buttons", choices),
    ];
  }
  const size = result.tables && sizeOf(outlineOf(result.tables.block).box).map(short).join(" × ");
  const count = result.tables && result.tables.cavities.length + result.tables.inserts.length;
  return [
    !result.fault && h("p.read", `✓ ${size} ${unit()}, ${count} ${count === 1 ? "hole" : "holes"}`),
    lacksScale() && remarkList([{ text: ASK_FOR_SCALE }], "warning"),
    remarkList(result.fault?.lines.slice(0, 1), lacksScale() ? "note" : "fault"),
    remarkList(result.fault?.lines.slice(1), "note"),
    remarkList(result.warnings, "warning"),
    advice.length > 0 && h(".buttons", advice),
    remarkList(result.notes, "note"),
  ];
}

function stepButton(sheet, step, text) {
  const take = () => {
    Object.assign(sheet, {
      step: sheet.step === step && step !== "scale" ? "none" : step,
      points: [],
    });
    sheet.viewport.element.focus();
    update();
  };
  return liveButton(text, take, () => ({ ariaPressed: String(sheet.step === step) }));
}

function scaleStep(sheet) {
  const span = () => distance(...sheet.points);
  const placement = () => isRead() && readingResult().placement;
  const hasTwo = () => sheet.step === "scale" && sheet.points.length === 2 && span() > 0;
  const apart = lengthField(
    "Their distance",
    () => (hasTwo() && placement() ? span() * Math.hypot(placement()[0], placement()[1]) : null),
    (length) => setKeys({ drawing_width: undefined }, { scale: length / span() }),
    { unit, positive: true },
  );
  const offer = remembering(
    (points) => points.length === 2 && setTimeout(() => apart.querySelector("input").select()),
  );
  return [
    lengthField(
      "Overall width",
      () => (isRead() ? outlineOf(readingResult().tables.block).box[2] : null),
      (width) => setKeys({ drawing_width: width }, { scale: null }),
      { unit, positive: true },
    ),
    live(h(".buttons", stepButton(sheet, "scale", "Give it by two points")), () =>
      offer(sheet.points),
    ),
    when(hasTwo, apart),
  ];
}

export function reading() {
  const sheet = new Sheet();
  const title = h("h1");
  const hint = h("p.readout");
  const faces = Object.fromEntries(Object.keys(TURNS).map((face) => [face, face]));
  const onOpening = remembering((file) => {
    Object.assign(sheet, { step: "none", points: [] });
    sheet.viewport.fit();
    title.textContent = file.name;
  });
  // The next click is for whatever the reading lacks.
  const onAnswer = remembering((result) => {
    if (lacksScale()) sheet.step = "scale";
    else if (result?.outlines.length) sheet.step = "outline";
    else if (result && sheet.step === "outline") sheet.step = "none";
  });
  const steps = h(
    "aside.inputs",
    { "aria-label": "How to read the drawing" },
    h(
      ".scrolling",
      h(
        ".padded.verdict",
        { role: "status" },
        title,
        when(
          () => state.reading.kept && !state.reading.lacksMaterial,
          h("p.hint", "These shapes will take the place of the design’s, with any edits to them."),
        ),
        jobStatus(reader, "Reading"),
        depending("", () => [readingResult()], verdict),
      ),
      when(() => state.reading.lacksMaterial, materialStep()),
      group("Outline", h(".buttons", stepButton(sheet, "outline", "Click the block"))),
      group("Scale", scaleStep(sheet)),
      group(
        "Inside face",
        h(
          ".buttons",
          choice("Side", faces, insideFace, chooseFace),
          stepButton(sheet, "face", "Click it"),
        ),
      ),
      group(
        "Cavities",
        h(
          ".buttons",
          stepButton(sheet, "fill", "Click to fill"),
          stepButton(sheet, "line", "Click to line"),
        ),
        when(
          () => sheet.step === "fill",
          fillingField(() => state.reading.kept ?? state.reading.case),
        ),
        when(() => sheet.step === "line", liningField()),
      ),

      moreKeys(),
    ),
    h(
      ".buttons.closing",
      liveButton("Use this section", useSection, () => ({
        disabled: !isRead(),
        className: "primary",
      })),
      liveButton("Step back", undoReading, () => ({
        disabled: !state.reading.before,
        title: "Ctrl+Z",
      })),
      button("Cancel", () => update({ reading: null })),
    ),
  );
  const key = h(
    ".legend",
    h(
      ".samples",
      h("span.sample.file", "the file"),
      h("span.sample.found", "what was read; its solid is tinted"),
    ),
  );
  const showHint = () => {
    hint.textContent = HINTS[sheet.step];
  };
  const stage = h(
    ".stage",
    live(sheet.viewport.element, () => sheet.paint()),
    zoomButtons(sheet.viewport),
  );
  return live(
    h(".workspace.reading", steps, h("main", h(".design", stage, key, live(hint, showHint)))),
    () => {
      onOpening(state.reading.file);
      onAnswer(readingResult());
    },
  );
}
