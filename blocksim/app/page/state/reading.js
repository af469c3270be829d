// Open files, and take a drawing through its reading until its section is used.
//
// A reading is {file, case, keys, scale, marks, kept}. `keys` say how to read the file, `scale` is
// what two points gave, and `marks` are the cavities that were clicked, each {point, change}.
// `kept` is the case that gets the section; without it, the drawing came with a case of its own.

import { catalogue } from "../case/catalogue.js";
import { refilled } from "../case/edits.js";
import { applied } from "../case/geometry.js";
import { itemAt, itemsOf } from "../case/shapes.js";
import { at, givenKeys, withValue } from "../case/tables.js";
import { remembering } from "../dom.js";
import { ask, launch, offeredFile } from "../server.js";
import { replaceDesign } from "./history.js";
import { Job } from "./job.js";
import { state, tables, update } from "./store.js";

export const reader = new Job("read_drawing");

const baseName = (name) => name.split(/[\\/]/).at(-1);
const refuse = (text) => update({ notice: { text, isFault: true } });
const inputOf = ({ file, keys, scale, ...rest }) => ({ file, keys, scale, case: rest.case });

/** A case that names a drawing which has yet to be dropped. */
let waiting = null;
let openings = 0;

/** Open a case file, a drawing, or both. `findDrawing` may fetch a drawing by its name. */
export async function openFiles(files, findDrawing = () => null) {
  const tooLarge = files.find((file) => file.size > launch.largest_file);
  if (tooLarge) {
    return refuse(`${tooLarge.name} is larger than the limit of ${launch.largest_file / 1e6} MB.`);
  }
  const own = ++openings;
  const first = files.find((file) => /\.toml(\.txt)?$/i.test(file.name)) ?? files[0];
  update({ notice: { text: `Opening ${first.name}…` } });
  // A copy, since a file on the disk may change or go while its reading is kept.
  const copyOf = async (file) => new File([await file.arrayBuffer()], file.name);
  const copy = await copyOf(first).catch(() => null);
  if (!copy) return refuse(`${first.name} cannot be read. Drop a file, not a folder.`);
  const { result, fault } = await ask("open_case", { name: first.name }, { file: copy });
  if (own !== openings) return;
  if (fault) return refuse(fault.lines.map((line) => line.text).join("\n"));

  const named = (opened) => (file) =>
    file.name.toLowerCase() === baseName(opened.keys.drawing).toLowerCase();
  const opened = !result.tables && waiting && named(waiting)(first) ? waiting : result;
  const given = opened.keys && files.find(named(opened));
  const other = files.find((file) => file !== first && file !== given);
  waiting = null;
  if (other) return refuse(`${other.name} does not go with ${first.name}. Open one at a time.`);
  if (!opened.keys) return replaceDesign({ tables: opened.tables });
  const drawing = baseName(opened.keys.drawing);
  const file = given ? await copyOf(given) : await findDrawing(drawing);
  if (!file) {
    waiting = opened;
    return refuse(`${first.name} takes its section from ${drawing}. Drop that file here too.`);
  }
  const reading = { file, keys: opened.keys, scale: null, marks: [] };
  if (opened.tables && at(opened.tables, ["block", "material"])) {
    await openWithCase({ ...reading, case: opened.tables }, own);
  } else {
    const bare = opened.tables ?? bareCase(file.name);
    const kept = opened.tables ? null : withMaterialOf(tables(), { ...catalogue.starter, ...bare });
    const standIn = withValue(bare, ["block", "material"], catalogue.starter.block.material);
    update({ reading: { ...reading, case: standIn, kept, lacksMaterial: true }, notice: null });
  }
}

export async function openShipped(name) {
  const fetched = (own) => offeredFile(`shipped/${encodeURIComponent(own)}`, own);
  const file = await fetched(name);
  if (file) await openFiles([file], fetched);
  else refuse("The server does not answer. Run “blocksim app” again.");
}

const bareCase = (name) => ({ name: name.replace(/\.[^.]*$/, ""), units: "mm", block: {} });

/** A drawing does not say what the block is made of, so it starts with the last block's. */
function withMaterialOf(last, fresh) {
  const { material } = last.block;
  const { conductivity, density, specific_heat } = at(last, ["materials", material]) ?? {};
  // Only what the step "Material" shows. A moisture that came along would be unseen.
  const own = givenKeys({ conductivity, density, specific_heat });
  if (conductivity > 0) return { ...fresh, block: { material }, materials: { [material]: own } };
  return { ...fresh, block: { material: catalogue.starter.block.material } };
}

/** A case that says how to read its drawing is opened at once, unless that fails. */
async function openWithCase(reading, own) {
  const { file, ...input } = inputOf(reading);
  const { result } = await ask("read_drawing", input, { file });
  if (own !== openings) return;
  if (result?.tables && !result.fault) replaceDesign({ tables: result.tables, source: reading });
  else update({ reading, notice: null });
}

export function followReading() {
  const source = state.reading ?? (state.underlay && state.design.source);
  reader.want(source ? inputOf(source) : null);
}

/** What the server made of the reading, or else of the design's drawing; null until it has. */
export const readingResult = () => (reader.isCurrent && reader.answer.result) || null;

/** The last result for this file. It may be for other keys, and is then faded. */
export function shown() {
  return reader.good?.input.file === state.reading?.file ? reader.good.result : null;
}

export function changeReading(changes) {
  update({ reading: { ...state.reading, ...changes, before: state.reading } });
}

export function setKeys(changes, others = {}) {
  changeReading({
    keys: givenKeys({ ...state.reading.keys, ...changes }),
    ...others,
  });
}

export function undoReading() {
  update({ reading: state.reading.before ?? state.reading });
}

/** Read the design's drawing again. All but its shapes stays. */
export function readAgain() {
  update({ reading: { ...state.design.source, kept: tables(), lacksMaterial: false } });
}

/** The tables of the section as read, with the cavities that were clicked filled or lined. */
export const markedTables = remembering((result, marks) =>
  marks.reduce((own, { point, change }) => {
    const item = itemAt(itemsOf(own.cavities, null, own.inserts), applied(result.placement, point));
    return item ? refilled(own, [item.key], change).tables : own;
  }, result.tables),
);

export function useSection() {
  const { kept, lacksMaterial, before, ...source } = state.reading;
  const read = markedTables(readingResult(), source.marks);
  replaceDesign({ tables: kept ? withSection(kept, read) : read, source });
}

function withSection(kept, read) {
  const { layout, ...rest } = kept;
  const { material, ends } = kept.block;
  const { cavities, inserts, notes = [], warnings = [] } = read;
  const block = { ...read.block, material, ...(ends ? { ends } : {}) };
  return { ...rest, block, cavities, inserts, notes, warnings };
}
