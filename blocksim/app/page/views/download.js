// The dialog "Download": the files to take away.

import { at } from "../case/tables.js";
import { button, depending, h, live, when } from "../dom.js";
import { bound, group, textField, wide } from "../forms/fields.js";
import { Job } from "../state/job.js";
import { fault } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import { compared } from "./compare.js";
import { dialog } from "./dialogs.js";
import { jobStatus, remarkList } from "./parts.js";

const KINDS = {
  case: ["Case file", "Opens here again, and gives the same result with “blocksim solve”.", ""],
  drawing: ["DXF drawing", "The section in mm, for your CAD program.", ""],
  report: ["Report", "One page of HTML with the inputs, the results and the pictures.", "-report"],
  sheet: [
    "Data sheet",
    "Declared values under fixed conditions; prints as two pages.",
    "-data-sheet",
  ],
  fields: ["Fields (VTU)", "The bare block’s temperatures and heat flux, for ParaView.", ""],
  wall: ["The wall in 3D (VTU)", "One block with its joints and layers, for ParaView.", "-wall"],
  layers: [
    "Equivalent layers (IDF)",
    "Plane layers that behave like the wall over a day, for EnergyPlus.",
    "",
  ],
  comparison: ["Comparison", "A report on the pinned designs and the present one.", "-comparison"],
};

const writer = new Job("download");
let saved = null;

const stemOf = (name) =>
  name
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.join("-")
    .slice(0, 60) ?? "block";
const nameOf = ({ input, result }) =>
  stemOf(input.cases.at(-1).name ?? "") + KINDS[input.kind][2] + result.suffix;

/** Hand the browser a file that has been written, even if the dialog has been closed since. */
export function followDownloads() {
  if (writer.good === saved) return;
  saved = writer.good;
  const href = URL.createObjectURL(
    new Blob([saved.result.content], { type: "application/octet-stream" }),
  );
  h("a", { href, download: nameOf(saved) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function start(kind) {
  writer.want({
    kind,
    ...(kind === "comparison" ? compared() : { cases: [tables()], labels: [] }),
  });
  if (!writer.isBusy) writer.retry();
  update();
}

function offer([kind, [title, words]]) {
  const element = button(
    [h("strong", title), h("span", words)],
    () => writer.isBusy || start(kind),
    { className: "offer" },
  );
  const isPossible = () =>
    ({ wall: tables().wall, comparison: state.pins.length })[kind] ?? kind !== "wall";
  return live(element, () => {
    element.disabled = !isPossible() || Boolean(fault() && !fault().is_passing);
    element.ariaDisabled = String(element.disabled || writer.isBusy);
  });
}

function headingField(label, key, placeholder) {
  const own = bound(["declare", key]);
  return wide(
    textField(label, { ...own, set: (text) => void own.set(text || undefined), placeholder }),
  );
}

export function downloadDialog() {
  const done = (good) =>
    good && [
      h("p.read", `✓ Saved as ${nameOf(good)}`),
      remarkList(good.result.warnings, "warning"),
    ];
  return dialog(
    "Download",
    when(
      () => fault() && !fault().is_passing,
      remarkList(
        [{ text: "The design has a fault. Mend it or undo it first; nothing is lost meanwhile." }],
        "fault",
      ),
    ),
    h(".offers", Object.entries(KINDS).map(offer)),
    h(
      ".outcome",
      { role: "status" },
      jobStatus(writer, "Writing the file"),
      depending("", () => [writer.isCurrent && writer.answer.result && writer.good], done),
    ),
    group(
      "The data sheet’s heading",
      headingField("Product", "product", () => at(tables(), ["name"])),
      headingField("Maker", "maker"),
    ),
  );
}
