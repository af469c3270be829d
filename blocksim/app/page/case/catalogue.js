// What the server says about cases: their keys, the library, and usual values.

import { ask } from "../server.js";

const answer = await ask("catalogue", {});
if (answer.fault) {
  document.body.textContent = answer.fault.lines[0].text;
  throw new Error("no catalogue");
}

export const catalogue = answer.result;

/** The schema's entry for the key at these steps: its description, choices and default. */
export function schemaAt(path) {
  const { $defs } = catalogue.schema;
  const forms = (entry) =>
    [entry, ...(entry.anyOf ?? [])].map((form) => $defs[form.$ref?.split("/").at(-1)] ?? form);
  const below = (form, step) =>
    (Object.hasOwn(form.properties ?? {}, step) && form.properties[step]) ||
    form.items ||
    form.additionalProperties;
  let entries = [catalogue.schema];
  for (const step of path) {
    entries = entries.flatMap(forms).flatMap((form) => below(form, step) || []);
  }
  return Object.assign({}, ...(entries[0]?.anyOf ?? []), entries[0]);
}

export const unitsOf = (tables) => tables.units ?? schemaAt(["units"]).default;

/** A length in mm, in the case's units. */
export const fromMm = (tables, length) => length / catalogue.mm_per_unit[unitsOf(tables)];
