// The page "Wall": the block as laid, solved in 3D where it has a bed joint.

import { h, when } from "../dom.js";
import { resultOf, wall } from "../state/solving.js";
import { tables } from "../state/store.js";
import {
  figureTable,
  headlineFigure,
  jobStatus,
  picture,
  remarkList,
  resultView,
  unfinished,
} from "./parts.js";

const PICTURES = {
  wall: "Temperatures in a level section of the wall",
  joint: "Temperatures in an upright section through the bed joint",
  "wall surface": "Temperatures on the inside surface",
};

function figures(result) {
  const headline = h(".figure.main", headlineFigure("Wall U-value", result.u_value, "W/(m²K)"));
  const pictures = Object.entries(result.pictures).map(([kind, png]) =>
    picture(png, PICTURES[kind]),
  );
  return h(
    ".beside",
    h(
      ".wall-figures",
      unfinished(result),
      headline,
      figureTable(result.rows),
      remarkList(result.warnings, "warning"),
    ),
    h(".pictures", pictures),
  );
}

export function wallPage() {
  return h(
    ".page.scrolling",
    { tabIndex: 0 },
    h("h1", "The wall as laid"),
    when(
      () => !tables().wall,
      h(
        "p.empty",
        "This is a bare block. Add its plaster and its joints on the left, to get the wall’s U-value and the check for mould.",
      ),
    ),
    when(
      () => tables().wall,
      h(
        "",
        jobStatus(wall, "Solving the wall"),
        resultView(wall, () => resultOf(wall), figures),
      ),
    ),
  );
}
