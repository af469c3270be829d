// Make elements. Text only ever becomes text nodes, so no name from a file can become markup.

/** `tag` may end in classes, as in "button.primary". Properties go first, then children. */
export function h(tag, ...rest) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name || "div");
  if (classes.length) element.className = classes.join(" ");
  const given = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  return fill(element, ...rest);
}

/** Replace an element's children. Lists are flattened, and what is false is left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** Text in which λ_eq and f_Rsi get their subscripts, and % stays with its figure. */
export function symbols(text) {
  const parts = text.replace(/(?<=\d) (?=%)/g, "\u00a0").split(/(?<=λ|\bf)_(eq|Rsi)\b/);
  return h(
    "span",
    parts.map((part, index) => (index % 2 ? h("sub", part) : part)),
  );
}

export function button(label, onclick, properties = {}) {
  return h("button", { type: "button", onclick, ...properties }, label);
}

export const same = (first, second) =>
  first === second ||
  (Array.isArray(first) &&
    Array.isArray(second) &&
    first.length === second.length &&
    first.every((each, index) => each === second[index]));

/** A function that computes anew only when its arguments are others than the last time. */
export function remembering(compute) {
  let last = null;
  let value;
  return (...given) => {
    if (!same(last, given)) value = compute(...given);
    last = given;
    return value;
  };
}

/** Give an element a `refresh`, which `refreshAll` calls after each change of the state. */
export function live(element, refresh) {
  element.dataset.live = "";
  element.refresh = refresh;
  return element;
}

/** An error in one view must not leave the others with old figures, or the work unsaved. */
export function safely(call) {
  try {
    call();
  } catch (error) {
    reportError(error);
  }
}

export function refreshAll(root) {
  for (const child of root.children) {
    if (child.refresh) safely(child.refresh);
    if (!child.hidden && child.querySelector("[data-live]")) refreshAll(child);
  }
}

/** An element that is filled by `build(...inputs())` whenever those inputs change. */
export function depending(tag, inputs, build) {
  const element = h(tag);
  const rebuild = remembering((...given) => {
    // A keyboard's place must outlast the elements that held it.
    const stops = () => [...element.querySelectorAll("input, select, button, summary")];
    const place = stops().indexOf(document.activeElement);
    fill(element, build(...given));
    if (place >= 0) (stops()[place] ?? stops().at(-1))?.focus();
  });
  return live(element, () => rebuild(...inputs()));
}

/** An element that shows only while `isShown()` holds. */
export function when(isShown, element) {
  const own = element.refresh;
  return live(element, () => {
    element.hidden = !isShown();
    if (!element.hidden) own?.();
  });
}

/** A button whose properties, such as `disabled`, follow the state. */
export function liveButton(label, onclick, properties) {
  const element = button(label, onclick);
  return live(element, () => Object.assign(element, properties()));
}

/** Buttons of which one is pressed. `options` gives each value's label, and perhaps a title. */
export function choice(label, options, get, set) {
  return h(
    ".choice",
    { role: "group", "aria-label": label },
    Object.entries(options).map(([value, words]) => {
      const [text, title = ""] = [words].flat();
      const pressed = () => ({ ariaPressed: String(get() === value), title });
      return liveButton(text, () => set(value), pressed);
    }),
  );
}
