// What surrounds the pages: the bar at the top, the messages, and the choice of what is shown.

import { nameOf } from "../case/shapes.js";
import { withValue } from "../case/tables.js";
import { button, choice, depending, h, live, liveButton, remembering, when } from "../dom.js";
import { commit, redo, undo } from "../state/history.js";
import { block, fault, resultOf } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import { comparePage } from "./compare.js";
import { design } from "./design.js";
import { helpDialog, openDialog } from "./dialogs.js";
import { downloadDialog } from "./download.js";
import { improveForm, improvePage, isSearching } from "./improve.js";
import { inputs, tabOf } from "./inputs.js";
import { remarkList } from "./parts.js";
import { reading } from "./reading.js";
import { results } from "./results.js";
import { summerPage } from "./summer.js";
import { wallPage } from "./wall.js";

const PAGES = {
  design: ["Design", design],
  wall: ["Wall", wallPage, "wall"],
  summer: ["Summer", summerPage, "materials"],
  improve: ["Improve", improvePage],
  compare: ["Compare", comparePage],
};

const isOn =
  (...pages) =>
  () =>
    pages.includes(state.page);

const hasInputs = isOn("design", "wall", "summer");

function nameField() {
  const input = h("input.case-name", {
    type: "text",
    ariaLabel: "Name of the design",
    spellcheck: false,
  });
  input.onchange = () =>
    commit({ tables: withValue(tables(), ["name"], input.value.trim() || tables().name) });
  const show = remembering((name) => {
    input.value = name;
    document.title = `${name} – blocksim`;
  });
  return live(input, () => show(tables().name));
}

function pageChoice() {
  const names = Object.fromEntries(Object.entries(PAGES).map(([page, [name]]) => [page, name]));
  const pages = choice(
    "Page",
    names,
    () => state.page,
    (page) => update({ page, tab: PAGES[page][2] ?? state.tab }),
  );
  const [improve, compare] = [...pages.children].slice(-2);
  pages.classList.add("tabs");
  return live(h("nav", pages), () => {
    improve.classList.toggle("working", isSearching());
    compare.dataset.count = state.pins.length || "";
  });
}

function bar([open, download, help]) {
  const step = (label, run, steps, title) =>
    liveButton(label, run, () => ({ disabled: !state[steps].length, title }));
  const skip = () =>
    [...document.querySelectorAll(".viewport, .page")].find((own) => own.checkVisibility()).focus();
  const isEditing = () => !state.reading;
  return h(
    "header.top",
    button("Skip to the picture", skip, { className: "skip" }),
    h("span.brand", h("img", { src: "icon.svg", alt: "" }), "blocksim"),
    button("Open…", () => open.show()),
    when(
      isEditing,
      h(
        ".editing",
        nameField(),
        step("Undo", undo, "past", "Ctrl+Z"),
        step("Redo", redo, "future", "Ctrl+Y"),
        pageChoice(),
      ),
    ),
    h(
      ".last",
      when(
        isEditing,
        button("Download…", () => download.show(), { className: "primary" }),
      ),
      button("Help", () => help.show()),
    ),
  );
}

function faultBanner(own, isElsewhere) {
  if (!own) return null;
  const show = () => update({ tab: tabOf(own), page: hasInputs() ? state.page : "design" });
  return h(
    ".banner.at-fault",
    remarkList(own.lines, "fault"),
    isElsewhere && button("Show", show),
    !own.is_passing && !state.before && state.past.length > 0 && button("Undo the edit", undo),
  );
}

function noticeBanner(notice) {
  if (!notice) return null;
  return h(
    notice.isFault ? ".banner.at-fault" : ".banner",
    remarkList([notice], notice.isFault ? "fault" : "note"),
    notice.action && button(notice.action.label, notice.action.run),
    button("Close", () => update({ notice: null }), { ariaLabel: "Close the message" }),
  );
}

/** Tells a screen reader what is selected, and each new result. */
function announcer() {
  const held = () => {
    const { selection, handle } = state;
    return [
      selection.length > 1 ? `${selection.length} shapes` : selection.map(nameOf),
      handle?.kind ?? [],
    ]
      .flat()
      .join(", ");
  };
  const figure = () => !state.before && resultOf(block)?.lambda_eq.text;
  return h(
    ".unseen",
    { "aria-live": "polite" },
    depending(
      "p",
      () => [held()],
      (text) => text,
    ),
    depending(
      "p",
      () => [figure()],
      (text) => text && `Equivalent conductivity ${text}`,
    ),
  );
}

export function shell() {
  const dialogs = [openDialog(), downloadDialog(), helpDialog()];
  const shownFault = () => !state.reading && fault();
  const isElsewhere = () =>
    Boolean(tabOf(fault())) && (tabOf(fault()) !== state.tab || !hasInputs());
  const banners = h(
    ".banners",
    { role: "alert" },
    depending("", () => [shownFault(), isElsewhere(), Boolean(state.before)], faultBanner),
    depending("", () => [state.notice], noticeBanner),
  );
  const pages = Object.entries(PAGES).map(([page, [, build]]) => when(isOn(page), build()));
  const editor = h(
    ".workspace",
    when(hasInputs, inputs()),
    when(isOn("improve"), improveForm()),
    h("main", pages),
    when(isOn("design"), results()),
  );
  return [
    bar(dialogs),
    when(() => !state.reading, editor),
    when(() => state.reading, reading()),
    banners,
    dialogs,
    announcer(),
  ];
}
