// Read and change a case's tables by a path of steps. A change makes a copy.

import { catalogue } from "./catalogue.js";

export function at(holder, path) {
  return path.reduce(
    (own, step) => (own && Object.hasOwn(own, step) ? own[step] : undefined),
    holder,
  );
}

/** With `undefined`, the key or the item goes. */
export function withValue(holder, [step, ...rest], value) {
  const old = at(holder, [step]);
  const own = rest.length ? withValue(old, rest, value) : value;
  if (own === old) return holder;
  if (Array.isArray(holder)) return holder.toSpliced(step, 1, ...(own === undefined ? [] : [own]));
  const { [step]: _, ...others } = holder ?? {};
  return own === undefined ? others : { ...holder, [step]: own };
}

/** The same, and any key that cannot stand beside this one goes. */
export function withKey(tables, path, value) {
  const [table, key] = [path.slice(0, -1), path.at(-1)];
  const groups = value === undefined ? [] : catalogue.alternatives;
  const rivals = groups.filter((group) => group.includes(key)).flat();
  return rivals
    .filter((rival) => rival !== key)
    .reduce((own, rival) => withValue(own, [...table, rival]), withValue(tables, path, value));
}

/** A table without the keys that have no value. */
export const givenKeys = (table) =>
  Object.fromEntries(Object.entries(table).filter(([, value]) => value !== undefined));
