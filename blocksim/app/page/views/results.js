// The panel on the right: the figures of the design, as they follow each edit.

import { withValue } from "../case/tables.js";
import { button, depending, h, live, liveButton, symbols, when } from "../dom.js";
import { commit } from "../state/history.js";
import { block, fault, resultOf, wall } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import { canPin, isPinned, pin } from "./compare.js";
import { figureTable, headlineFigure, jobStatus, remarkList, unfinished } from "./parts.js";

// A short solve shows no bar, which would only flicker.
const QUIET_MS = 600;

/** Built from a job's last result, and marked while that is not of the design as it is. */
function following(tag, job, build, more = () => []) {
  const element = depending(tag, () => [fault() ? null : job.good?.result, ...more()], build);
  const rebuild = element.refresh;
  return live(element, () => {
    rebuild();
    element.classList.toggle("stale", !resultOf(job));
    element.ariaBusy = String(job.isBusy);
  });
}

function againstPin(figure, last) {
  if (!figure || !last?.figure || last.design.tables === block.good.input.case) return null;
  const [[low, high], [pinLow, pinHigh]] = [figure.bounds, last.figure.bounds];
  if (low <= pinHigh && pinLow <= high)
    return h(".against", `level with ${last.label}, within the bounds`);
  const change = 100 * (figure.value / last.figure.value - 1);
  const decimals =
    (high - low) / figure.value + (pinHigh - pinLow) / last.figure.value < 0.02 ? 1 : 0;
  return h(
    ".against",
    `${change < 0 ? "▼" : "▲"} ${Math.abs(change).toFixed(decimals)} % ${change < 0 ? "below" : "above"} ${last.label}`,
  );
}

function freshness() {
  const element = h("span.freshness", { id: "freshness" });
  return live(element, () => {
    const own =
      (resultOf(block) && "current") ||
      (fault() && "fault") ||
      (block.isStopped ? "stopped" : "updating");
    element.dataset.state = own;
    element.textContent = {
      current: block.good?.input.rough ? "narrowing the bounds…" : "✓ up to date",
      fault: "✕ no result",
      stopped: "out of date",
      updating: "updating…",
    }[own];
  });
}

function blockStatus() {
  const element = jobStatus(block, "Solving", { showsFault: false });
  const isSlow = () =>
    block.isBusy && block.running && performance.now() - block.running.started > QUIET_MS;
  const holder = when(() => isSlow() || block.isStopped || fault()?.is_passing, h("", element));
  setInterval(() => holder.hidden && isSlow() && update(), QUIET_MS / 2);
  return holder;
}

function details(result) {
  if (!result) return null;
  const { cavity_model, radiation } = result.conditions;
  const model = radiation === "radiosity" ? `${cavity_model}, with radiosity` : cavity_model;

  const measures = [...result.measures, ["Material", result.skeleton], ["Cavity model", model]];
  return [
    result.sensitivity &&
      h(
        "section",
        h("h2", symbols("What changes λ_eq most")),
        figureTable(result.sensitivity.effects),
      ),
    h(
      "section",
      h("h2", "Measures"),
      h("p", result.headline),
      h(
        "dl",
        measures.map(([name, text]) => h("", h("dt", name), h("dd", text))),
      ),
    ),
  ];
}

function folded(title, build) {
  const body = following("", block, (result) => result && build(result));
  return h("details", h("summary", title), body);
}

export function results() {
  const lastPin = () => [state.pins.at(-1)];
  const pinButton = liveButton("Pin this design to compare", pin, () => ({
    disabled: !canPin(),
    textContent: isPinned()
      ? "Pinned"
      : canPin() || fault()
        ? "Pin this design to compare"
        : "To pin more, remove one in Compare",
  }));
  const dismiss = () => commit({ tables: withValue(tables(), ["warnings"], undefined) });
  const ofWall = () => [resultOf(wall)];
  const warnings = (result, own) => {
    const all = new Map(
      [...(result?.warnings ?? []), ...(own?.warnings ?? [])].map((each) => [each.text, each]),
    );
    return [result && unfinished(own ?? result), remarkList([...all.values()], "warning")];
  };
  return h(
    "aside.results.scrolling",
    { "aria-label": "Results" },
    h(
      "section",
      h("h2", "The bare block", freshness()),
      following(
        ".figure.main",
        block,
        (result, last) => [
          headlineFigure("Equivalent conductivity λ_eq", result?.lambda_eq, "W/(m K)"),
          againstPin(result?.lambda_eq, last),
        ],
        lastPin,
      ),
      following(".figure", block, (result) =>
        headlineFigure("U-value", result?.u_value, "W/(m²K)"),
      ),
      blockStatus(),
    ),
    when(
      () => tables().wall,
      h(
        "section.of-wall",
        h(
          "h2",
          "The wall as laid",
          button("Details", () => update({ page: "wall", tab: "wall" }), { className: "link" }),
        ),
        following(".figure", wall, (result) =>
          headlineFigure("Wall U-value", result?.u_value, "W/(m²K)"),
        ),
        jobStatus(wall, "Solving the wall"),
      ),
    ),
    h(".buttons.padded", pinButton),
    following(".padded", block, warnings, ofWall),
    when(
      () => tables().warnings?.length,
      h(".padded", button("I have checked the drawing’s warnings", dismiss, { className: "link" })),
    ),
    following("", block, details),
    folded("More figures", (result) => figureTable(result.rows.map((row) => row.slice(0, 3)))),
    when(
      () => tables().notes?.length,
      folded("Notes on the drawing", (result) => remarkList(result.notes, "note")),
    ),
  );
}
