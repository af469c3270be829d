// The page "Summer": how the wall damps and delays a swing of the outside temperature.

import { h } from "../dom.js";
import { lengthField } from "../forms/fields.js";
import { Job } from "../state/job.js";
import { fault, resultOf } from "../state/solving.js";
import { state, tables, update } from "../state/store.js";
import {
  columnTable,
  figureTable,
  jobStatus,
  picture,
  remarkList,
  resultView,
  unfinished,
} from "./parts.js";

const response = new Job("dynamic");

export function followSummer() {
  const isDue = state.page === "summer" && !state.before && !fault();
  // A run goes on while another page is shown, for as long as the design stays the same.
  const goesOn = response.running?.input.case === tables() && state.page !== "summer";
  if (!goesOn)
    response.want(isDue ? { case: tables(), period: state.period } : null, { delay: 300 });
}

function figures(result, input) {
  return [
    unfinished(result),
    remarkList(result.warnings, "warning"),
    h(
      ".beside",
      h(
        "",
        figureTable([
          [
            `${input.case.wall ? "The wall as laid" : "The bare block"}, at a period of ${input.period} h`,
          ],
          ...result.rows,
        ]),
        h("p.hint", "Each ± is an estimate of the grid’s error, and no bound."),
      ),
      h(
        ".narrow",
        h("h2", "Equivalent plane layers, from the inside"),
        columnTable(result.layers, 0),
        h("p.hint", result.misfit),
      ),
    ),
    picture(result.picture, "The wave through the wall, and the response against the period"),
  ];
}

export function summerPage() {
  const period = lengthField(
    "Period",
    () => state.period,
    (own) => update({ period: own }),
    { unit: "h", positive: true },
  );
  return h(
    ".page.scrolling",
    { tabIndex: 0 },
    h(".title", h("h1", "Summer behaviour"), period),
    jobStatus(response, "Solving the swing"),
    resultView(response, () => resultOf(response) && response.isCurrent, figures),
  );
}
