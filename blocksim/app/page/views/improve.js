// The page "Improve": let the optimiser move the walls of the holes, within a maker's limits.

import { GRIP_MARKS } from "../case/edits.js";
import { pointIn } from "../case/shapes.js";
import { at, withValue } from "../case/tables.js";
import { h, live, liveButton, symbols, when } from "../dom.js";
import { checkField, faultsAt, group, lengthUnit, textField, typed } from "../forms/fields.js";
import { selected } from "../state/editing.js";
import { commit, NOTHING_SELECTED } from "../state/history.js";
import { Job } from "../state/job.js";
import { block, resultOf } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import { columnTable, jobStatus, picture, remarkList, resultView, unfinished } from "./parts.js";

const search = new Job("optimize");

/** The limits that the last search was given. */
let searchedWith = null;

const put = (path, value) => update({ study: withValue(state.study, path, value) });

function studyField(label, path, unit, placeholder) {
  const lines = () => (search.isCurrent && search.answer.fault?.lines) || [];
  const message = () => faultsAt(path.slice(0, 2), lines())[0]?.short;
  const set = (text) => put(text ? path : path.slice(0, 2), typed(text.replace(/\s*%$/, "")));
  return textField(label, {
    unit,
    message,
    set,
    get: () => at(state.study, path),
    placeholder: () => placeholder,
  });
}

const kept = () => selected().filter((item) => item.key !== "block" && !state.handle);

function start() {
  const { shape, limits, keepsSelected } = state.study;
  const { hole_fraction: holes, ...others } = limits;
  searchedWith = state.study;
  search.want({
    case: tables(),
    shape: { ...shape, fixed: keepsSelected ? kept().map(pointIn) : [] },
    limits: holes ? { ...others, hole_fraction: { max: `${holes.max} %` } } : others,
  });
  update();
}

function outcome(result, input) {
  // Only the shapes are taken, so that what was changed meanwhile stays.
  const sizeOf = ({ units, block: { material, ends, ...own } }) => JSON.stringify([units, own]);
  const fits = () => sizeOf(tables()) === sizeOf(input.case);
  function use() {
    const { layout, ...rest } = tables();
    const { cavities, inserts } = result.tables;
    const marks = at(result.tables, GRIP_MARKS);
    commit({ tables: withValue({ ...rest, cavities, inserts }, GRIP_MARKS, marks) });
    update({ ...NOTHING_SELECTED, page: "design" });
  }
  return [
    unfinished(result),
    remarkList(result.warnings, "warning"),
    h(
      ".beside",
      columnTable(result.rows),
      h(
        ".narrow",
        h(
          ".buttons",
          liveButton("Use these shapes", use, () => ({ className: "primary", disabled: !fits() })),
        ),
        h("p.hint", "Undo brings your own back."),
        remarkList(result.notes, "note"),
      ),
    ),
    picture(result.picture, `${input.case.name}, before and after`),
  ];
}

export function improveForm() {
  const keeps = checkField(
    "",
    () => state.study.keepsSelected && kept().length,
    (isOn) => put(["keepsSelected"], isOn),
    () => ({ disabled: !kept().length }),
  );
  const words = h("span");
  keeps.append(
    live(words, () => {
      words.textContent = kept().length
        ? `Leave the ${kept().length} selected as they are`
        : "Leave holes as they are: select them in Design";
    }),
  );
  const shapeKey = (label, key, [off, on]) =>
    checkField(
      label,
      () => (state.study.shape[key] ?? (key === "move" ? off : on)) === on,
      (isOn) => put(["shape", key], isOn ? on : off),
    );
  return h(
    "aside.inputs",
    { "aria-label": "Limits" },
    h(
      ".scrolling",
      group(
        "Limits",
        studyField("Thinnest web", ["limits", "thinnest_web", "min"], lengthUnit, "as now"),
        studyField("Thinnest shell", ["limits", "thinnest_shell", "min"], lengthUnit, "as now"),
        studyField("Holes, at most", ["limits", "hole_fraction", "max"], "%", "as now"),
        studyField("Narrowest hole", ["shape", "narrowest_hole"], lengthUnit, "usual"),
        studyField("Farthest move", ["shape", "farthest_move"], lengthUnit, "any"),
      ),
      group(
        "Freedom",
        shapeKey("Walls keep their directions", "move", ["corners", "walls"]),
        shapeKey("Keep the symmetry", "keep_symmetry", [false, true]),
        shapeKey("Try other numbers of rows", "rearrange", [false, true]),
        keeps,
      ),
    ),
    h(
      ".buttons.closing",
      liveButton("Search for a better shape", start, () => ({
        disabled: search.isBusy || !resultOf(block),
        className: "primary",
      })),
    ),
  );
}

export function improvePage() {
  const about =
    "The search moves the walls of the holes to lower the bare block’s λ_eq. It takes from seconds to minutes, and you can " +
    "go on working meanwhile. It knows nothing of strength or of how clay flows through a die: put what you know into the limits.";
  return h(
    ".page.scrolling",
    { tabIndex: 0 },
    h("h1", "Improve the shape"),
    when(() => !search.good, h("p.empty", symbols(about))),
    jobStatus(search, "Searching"),
    resultView(
      search,
      () => resultOf(search) && search.isCurrent && searchedWith === state.study,
      outcome,
    ),
  );
}

export const isSearching = () => search.isBusy;
