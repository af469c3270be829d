// Pieces that several views show: tables, warnings, pictures, and the state of a job.

import { button, depending, fill, h, live, symbols } from "../dom.js";

const SLOW_MS = 700;

/** Rows of a label, a figure, a unit and a remark. One cell alone is a heading. */
export function figureTable(rows) {
  const line = ([label, figure, unit = "", remark = ""]) =>
    figure === undefined
      ? h("tr.heading", h("th", { colSpan: 4 }, symbols(label)))
      : h(
          "tr",
          h("th", { scope: "row" }, symbols(label)),
          h("td.number", figure),
          h("td", unit),
          h("td.remark", symbols(remark)),
        );
  return h("table.figures", h("tbody", rows.filter((row) => row.length).map(line)));
}

/** A row of titles and rows of figures, each after `labels` cells of text. */
export function columnTable([titles, ...rows], labels = 1) {
  const cell = (tag) => (text, index) =>
    index < labels
      ? h(`th.${index ? "unit" : text.startsWith(" ") ? "within" : "label"}`, symbols(text))
      : h(`${tag}.number`, symbols(text));
  const line = (row) =>
    row.length === 1
      ? h("tr.heading", h("th", { colSpan: titles.length }, row[0]))
      : h("tr", row.map(cell("td")));
  return h(
    "table.figures",
    h("thead", h("tr", titles.map(cell("th")))),
    h("tbody", rows.filter((row) => row.length).map(line)),
  );
}

/** `kind` is "warning", "fault" or "note". */
export function remarkList(remarks, kind) {
  const sentence = ({ text }) =>
    /^[a-z]+[ ,:]/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
  return (
    remarks?.length > 0 &&
    h(
      `ul.remarks.${kind}`,
      remarks.map((own) => h("li", symbols(sentence(own)))),
    )
  );
}

export function picture(png, alt) {
  const src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
  return h("img", { src, alt, onload: () => URL.revokeObjectURL(src) });
}

/** A large figure with its bounds. `figure` is null where there is none to show. */
export function headlineFigure(name, figure, unit) {
  return [
    h(".name", symbols(name)),
    h(".value", h("strong", figure?.text ?? "–"), h("span", unit)),
    h(".bounds", figure ? `between ${figure.lower} and ${figure.upper}` : "\u00a0"),
  ];
}

/** What a job is doing, with a way to stop it and to run it again; and its fault, if it has one. */
export function jobStatus(job, doing, { showsFault = true } = {}) {
  const [words, clock] = [h("span.doing"), h("span.clock")];
  const stop = button("Stop", () => job.stop());
  const again = button("Run again", () => job.retry());
  const faults = depending(
    "",
    () => [showsFault && job.isCurrent && job.answer.fault],
    (own) => remarkList(own?.lines, "fault"),
  );
  const bar = h(".job", { role: "status" }, h("span.spinner"), words, clock, stop, again);
  const element = h(".job-status", bar, faults);
  function refresh() {
    const elapsed = job.running ? performance.now() - job.running.started : 0;
    const isLost = job.isCurrent && job.answer.fault?.is_passing;
    bar.hidden = !job.isBusy && !job.isStopped && !isLost;
    bar.classList.toggle("busy", job.isBusy);
    const text = job.isBusy
      ? `${job.running?.progress ?? doing}…`
      : isLost
        ? "No result."
        : "Stopped.";
    if (words.title !== text) fill(Object.assign(words, { title: text }), symbols(text));
    clock.textContent = job.isBusy && elapsed > SLOW_MS ? `${Math.round(elapsed / 1000)} s` : "";
    [stop.hidden, again.hidden] = [!job.isBusy, job.isBusy];
  }
  setInterval(() => job.isBusy && refresh(), 500);
  return live(element, refresh);
}

/** What `build` makes of a job's last result. While `isCurrent()` fails, it is marked as old. */
export function resultView(job, isCurrent, build) {
  const body = depending(
    ".result",
    () => [job.good],
    (good) => good && build(good.result, good.input),
  );
  const mark = h(
    "p.old-mark",
    "These figures belong to an earlier state of the design or its settings.",
  );
  const element = h("", mark, body);
  return live(element, () => {
    mark.hidden = !job.good || Boolean(isCurrent());
    body.classList.toggle("stale", !mark.hidden);
  });
}

export const unfinished = (result) =>
  !result.converged &&
  remarkList(
    [{ text: "NOT CONVERGED: these figures are only the best that were reached." }],
    "fault",
  );
