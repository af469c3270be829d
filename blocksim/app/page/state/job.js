// A task that follows the state: one request at a time, and always for the newest input.

import { same } from "../dom.js";
import { ask } from "../server.js";
import { update } from "./store.js";

// A shorter run is left to finish, since stopping it costs the server a process.
const PATIENCE_MS = 1500;

const sameInput = (first, second) =>
  Boolean(first && second) && Object.keys(first).every((key) => same(first[key], second[key]));

export class Job {
  /** The last answer, as {input, result, fault, ms}; and the last one with a result. */
  answer = null;
  good = null;
  /** {input, started, progress} while a request is out. */
  running = null;
  #wanted = null;
  #stopped = null;
  #timer = 0;

  constructor(task) {
    this.task = task;
  }

  /** Whether the answer is to the input that is wanted now. */
  get isCurrent() {
    return sameInput(this.answer?.input, this.#wanted);
  }

  get isStopped() {
    return sameInput(this.#stopped, this.#wanted);
  }

  get isBusy() {
    return Boolean(this.#wanted) && !this.isCurrent && !this.isStopped;
  }

  /**
   * Ask for this input, or with null for nothing. An input's `file` goes as bytes. The request
   * waits `delay` ms for a newer input, and a `patient` one lets any earlier request finish.
   */
  want(input, { delay = 0, patient = false } = {}) {
    if (input ? sameInput(input, this.#wanted) : !this.#wanted) return;
    this.#wanted = input;
    clearTimeout(this.#timer);
    if (!this.running) {
      if (delay) this.#timer = setTimeout(() => this.#start(), delay);
      else this.#start();
    } else if (!patient && !sameInput(input, this.running.input)) {
      const { started, controller } = this.running;
      this.#timer = setTimeout(() => controller.abort(), started + PATIENCE_MS - performance.now());
    }
  }

  stop() {
    this.#stopped = this.#wanted;
    this.running?.controller.abort();
    update();
  }

  /** Ask again, after a stop or a fault. */
  retry() {
    this.#stopped = this.answer = null;
    this.#start();
    update();
  }

  async #start() {
    if (this.running || !this.isBusy) return;
    const input = this.#wanted;
    const { file, ...rest } = input;
    const run = { input, started: performance.now(), controller: new AbortController() };
    const onProgress = (progress) => {
      run.progress = progress;
      update();
    };
    this.running = run;
    const signal = run.controller.signal;
    const answer = await ask(this.task, rest, { file, signal, onProgress }).catch(() => null);
    this.running = null;
    // After an undo, the answer at hand may be the wanted one again.
    if (answer && !this.isCurrent) {
      this.answer = { ...answer, input, ms: performance.now() - run.started };
      if (answer.result) this.good = this.answer;
    }
    this.#start();
    update();
  }
}
