// The dialogs "Open" and "Help", and the frame that all dialogs have.

import { catalogue } from "../case/catalogue.js";
import { boxOf } from "../case/geometry.js";
import { itemsOf } from "../case/shapes.js";
import { button, depending, h, symbols, when } from "../dom.js";
import { drawEdges, drawSolids, sectionOf } from "../draw/section.js";
import { blank, Sight } from "../draw/viewport.js";
import { replaceDesign } from "../state/history.js";
import { Job } from "../state/job.js";
import { openFiles, openShipped } from "../state/reading.js";
import { update } from "../state/store.js";
import { jobStatus } from "./parts.js";

const KEYS = {
  "With the pointer": [
    ["Drag", "a cavity, a wall, a corner, or the web between two cavities"],
    ["Shift + click or drag", "select several; so does a drag from outside the block"],
    ["Shift + drag a corner", "move that corner of a rectangle alone"],
    ["Ctrl + drag", "drag a copy"],
    ["Alt, while dragging", "do not snap"],
    ["Wheel; right button", "zoom; pan"],
  ],
  "With keys, in the picture": [
    ["N, W, C", "the next shape, its next wall, its next corner; back with Shift"],
    ["M; B", "add the next shape to the selection; take the web behind the held wall"],
    ["Arrows", "move what is selected by one step, or by ten with Shift"],
    ["Arrows, Enter", "with nothing selected: move a cross, and click there"],
    [
      "V, R, O, P, F, L",
      "the tools Move, Slot, Hole, Polygon, Fill and Line; Enter fills or lines what is selected",
    ],
    ["Ctrl + A, C, V, D; Delete", "select all, copy, paste, duplicate; delete"],
    ["+, −, 0", "zoom in, zoom out, fit"],
    ["Esc", "break off a drag, put a tool down, or select nothing"],
  ],
  Anywhere: [["Ctrl + Z; Ctrl + Y", "undo; redo"]],
};

/** Its `show` opens it. Its contents follow the state only while it is open. */
export function dialog(title, ...children) {
  const close = button("Close", () => element.close());
  const body = when(() => element.open, h(".scrolling", ...children));
  const element = h("dialog", { "aria-label": title }, h("header", h("h1", title), close), body);
  element.onclick = (event) => event.target === element && element.close();
  element.show = () => {
    body.hidden = false;
    element.showModal();
    update();
  };
  return element;
}

function tile({ tables, headline, outline, layout }, onclick) {
  const canvas = h("canvas");
  const context = blank(canvas, 140, 84);
  const sight = Sight.around(boxOf(outline), 140, 84, [3, 3, 3, 3]);
  const section = sectionOf(outline, itemsOf(tables.cavities, layout, tables.inserts), tables);
  drawSolids(context, sight, section);
  drawEdges(context, sight, section, undefined, 0.55);
  return button([canvas, h("strong", tables.name), symbols(headline)], onclick, {
    className: "tile",
  });
}

export function openDialog() {
  const gallery = new Job("gallery");
  const closing = (action) => () => {
    element.close();
    action();
  };
  const picker = h("input", {
    type: "file",
    multiple: true,
    hidden: true,
    accept: catalogue.suffixes.join(),
  });
  picker.onchange = closing(() => {
    if (picker.files.length) openFiles([...picker.files]);
    picker.value = "";
  });
  const tiles = (good) =>
    good && [
      h("h2", "A block that comes with blocksim"),
      h(
        ".tiles",
        good.result.blocks.map((own) =>
          tile(
            own,
            closing(() => openShipped(own.file)),
          ),
        ),
      ),
      h("h2", "A layout, with sliders"),
      h(
        ".tiles",
        good.result.layouts.map((own) =>
          tile(
            own,
            closing(() => {
              replaceDesign({ tables: own.tables });
              update({ tab: "layout" });
            }),
          ),
        ),
      ),
    ];
  const element = dialog(
    "Open",
    h(
      ".drop-zone",
      button("Choose a file…", () => picker.click(), { className: "primary", autofocus: true }),
      h(
        "p",
        "or drop it anywhere: a case file, a DXF or SVG drawing, a PDF data sheet, a scan or a photo.",
      ),
      picker,
    ),
    jobStatus(gallery, "Drawing the examples"),
    depending("", () => [gallery.good], tiles),
  );
  const { show } = element;
  element.show = () => {
    gallery.want({});
    show();
  };
  return element;
}

export function helpDialog() {
  const rows = (own) =>
    h(
      "dl.keys",
      own.map(([keys, meaning]) => h("", h("dt", keys), h("dd", meaning))),
    );
  return dialog(
    "Help",
    h(
      "p",
      "Heat flows from the inside face, at the bottom, to the outside face. The bounds cover the error of the grid, but not that of the materials’ values or of the cavity model. Your work is kept in this browser; download the case file to keep it for good.",
    ),
    Object.entries(KEYS).map(([title, own]) => [h("h2", title), rows(own)]),
    h("p.hint", `blocksim ${catalogue.version}. On a Mac, ⌘ stands for Ctrl.`),
  );
}
