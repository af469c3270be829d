// Start the page: restore the work, build the views, and let all follow the state.

import { catalogue } from "./case/catalogue.js";
import { fill, refreshAll } from "./dom.js";
import { launch, offeredFile } from "./server.js";
import { followSelection } from "./state/editing.js";
import { redo, undo } from "./state/history.js";
import { followReading, openFiles, undoReading } from "./state/reading.js";
import { followEdits } from "./state/solving.js";
import { restore } from "./state/storage.js";
import { state, subscribe, update } from "./state/store.js";
import { followComparison } from "./views/compare.js";
import { followDownloads } from "./views/download.js";
import { shell } from "./views/shell.js";
import { followSummer } from "./views/summer.js";

function takeDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const mark = (isOver) => document.body.classList.toggle("dropping", isOver);
  addEventListener("dragleave", (event) => event.relatedTarget || mark(false));
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    mark(true);
  });
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    mark(false);
    document.querySelector("dialog[open]")?.close();
    if (event.dataTransfer.files.length) openFiles([...event.dataTransfer.files]);
  });
}

function takeKeys() {
  addEventListener("keydown", (event) => {
    const steps = state.reading ? { z: undoReading } : { z: event.shiftKey ? redo : undo, y: redo };
    const step = steps[event.key?.toLowerCase()];
    // Text that is being typed has the browser's own undo.
    const isTyping = event.target.matches("[data-typing], .case-name, dialog *");
    if (!step || !(event.ctrlKey || event.metaKey) || isTyping || event.defaultPrevented) return;
    event.preventDefault();
    step();
  });
}

/** Where the control that has the focus goes or is disabled, the picture or the page takes it. */
function refreshViews() {
  const before = document.activeElement;
  refreshAll(document.body);
  const isUsable = (own) => own.checkVisibility() && !own.disabled;
  if (
    isUsable(before) ||
    (document.activeElement !== document.body && isUsable(document.activeElement))
  )
    return;
  [...document.querySelectorAll(".viewport, .page")].find(isUsable)?.focus({ preventScroll: true });
}

const keep = await restore();
const isFirstVisit = !state.design;
state.design ??= { tables: catalogue.starter, source: null, shift: [0, 0] };
// The case of the command line is opened once, so that a reload keeps what was done to it.
if (state.launch !== launch.id && launch.files.length) {
  const files = launch.files.map((name, index) => offeredFile(`start/${index}`, name));
  await openFiles(await Promise.all(files));
  if (isFirstVisit) state.past = [];
}
fill(document.body, shell());
for (const follow of [
  followEdits,
  followSelection,
  followReading,
  followSummer,
  followComparison,
  followDownloads,
]) {
  subscribe(follow);
}
subscribe(refreshViews);
subscribe(keep);
takeDrops();
takeKeys();
update({ launch: launch.id });
