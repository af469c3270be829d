// Keep the work in the browser. Each tab has a record of its own, and a new tab takes the newest.

import { same } from "../dom.js";
import { state, update } from "./store.js";

const KEPT = [
  ...["design", "past", "future", "pins", "reading", "launch", "page", "tab", "view"],
  ...["comparedView", "flowLines", "underlay", "snapMm", "period", "study"],
];
const FORMAT = 1;
const MOST_STEPS = 50;
const MOST_TABS = 8;
const NOT_KEPT =
  "This browser does not keep the work, so a reload would lose it. Download the case file.";

const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

const warn = () => update({ notice: { text: NOT_KEPT, isFault: true } });

/** Put the kept work into the state. Gives the function that keeps it after each change. */
export async function restore() {
  try {
    const opening = indexedDB.open("blocksim");
    opening.onupgradeneeded = () => opening.result.createObjectStore("work", { keyPath: "tab" });
    const database = await done(opening);
    const store = () => database.transaction("work", "readwrite").objectStore("work");
    const records = (await done(store().getAll())).filter((each) => each.format === FORMAT);
    records.sort((first, second) => second.time - first.time);
    const own = records.find((each) => each.tab === sessionStorage.tab);
    sessionStorage.tab ??= crypto.randomUUID();
    for (const old of records.slice(MOST_TABS)) if (old !== own) store().delete(old.tab);
    Object.assign(state, (own ?? records[0])?.work);
    return keeper(store);
  } catch {
    warn();
    return () => {};
  }
}

function keeper(store) {
  let last = null;
  return () => {
    const now = KEPT.map((key) => state[key]);
    if (state.before || same(last, now)) return;
    last = now;
    const work = Object.fromEntries(KEPT.map((key) => [key, state[key]]));
    work.known = state.known;
    work.past = work.past.slice(-MOST_STEPS);
    work.future = work.future.slice(-MOST_STEPS);
    const own = store();
    own.transaction.onabort = warn;
    own.put({ tab: sessionStorage.tab, format: FORMAT, time: Date.now(), work });
    own.transaction.commit();
  };
}
