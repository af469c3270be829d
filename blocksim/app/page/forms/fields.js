// Labelled inputs. Those for a key of the case take their choices and their help from the schema,
// pass on what is typed, and show the server's verdict.

import { schemaAt, unitsOf } from "../case/catalogue.js";
import { tidy } from "../case/geometry.js";
import { at, withKey } from "../case/tables.js";
import { button, fill, h, live, remembering, symbols } from "../dom.js";
import { commit, preview } from "../state/history.js";
import { fault } from "../state/solving.js";
import { tables } from "../state/store.js";

let count = 0;

export const lengthUnit = () => unitsOf(tables());

/** A plain number, or else the text as it is, which the server reads or refuses. */
export function typed(text) {
  const isPlain = text !== "" && Number.isFinite(Number(text)) && String(Number(text)) === text;
  return isPlain ? Number(text) : text || undefined;
}

/** A length that the page itself must draw; null where the text is none, or could be two. */
export function lengthIn(text) {
  const own = text.replace("−", "-");
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(own) || /^[-+]?[1-9]\d{0,2},\d{3}$/.test(own))
    return null;
  const value = Number(own.replace(",", "."));
  return Math.abs(value) < 1e9 ? value : null;
}

/** The lines of the present fault that are about the key at `path`, or about what is in it. */
export function faultsAt(path, lines = fault()?.lines ?? []) {
  const isAt = (key) => path.every((step, index) => String(step) === key[index]);
  // Any later key in a line is part of the cure.
  return lines.filter(({ keys }) => keys.slice(0, 1).some(isAt));
}

/** Put a label, a unit and a place for a message around a control. */
function row(label, control, { unit, help, message, refresh, extra }) {
  control.id = `field-${++count}`;
  const note = h("p.message", { id: `${control.id}-message`, hidden: true });
  const unitText = h("span.unit");
  control.setAttribute("aria-describedby", note.id);
  const name = h(
    "label",
    { htmlFor: control.id, title: help?.replaceAll("`", "") },
    symbols(label),
  );
  const show = remembering((text, own) => {
    Object.assign(note, { hidden: !text, textContent: text });
    control.ariaInvalid = String(Boolean(text));
    fill(unitText, own);
  });
  return live(h(".field", name, control, unitText, extra, note), () => {
    refresh();
    show(message?.() ?? "", typeof unit === "function" ? unit() : unit);
  });
}

/** `set` gets the text when it is entered, and may return a complaint. */
export function textField(label, { get, set, placeholder, message, extra, ...options }) {
  const input = h("input", { type: "text", spellcheck: false, autocomplete: "off" });
  let complaint = "";
  const show = () => {
    input.value = get() ?? "";
  };
  const restore = () => {
    complaint = "";
    delete input.dataset.typing;
    show();
  };
  const follow = remembering(restore);
  const element = row(label, input, {
    ...options,
    extra,
    message: () => complaint || message?.(),
    refresh() {
      follow(get());
      input.placeholder = placeholder?.() ?? "";
    },
  });
  input.oninput = () => {
    input.dataset.typing = "";
  };
  input.onkeydown = (event) => {
    if (event.key !== "Escape" || !("typing" in input.dataset || complaint)) return;
    event.preventDefault();
    restore();
    element.refresh();
  };
  input.onchange = () => {
    delete input.dataset.typing;
    complaint = set(input.value.trim()) ?? "";
    if (!complaint) show();
    element.refresh();
  };
  return element;
}

/** A length that `set` gets as a number. That may return a complaint. */
export function lengthField(label, get, set, { positive = false, ...options } = {}) {
  return textField(label, {
    unit: lengthUnit,
    ...options,
    get: () => (Number.isFinite(get()) ? Number(get().toPrecision(7)) : ""),
    set(text) {
      const value = lengthIn(text);
      if (value === null) return "Give a number such as 12.5, with no mark for thousands.";
      if (positive && value <= 0) return "Give a size above 0.";
      return set(value);
    },
  });
}

/** `options` is a list of [value, text], or of [heading, such a list]. */
export function selectField(label, { options, get, set, ...rest }) {
  const select = h("select", { onchange: () => set(select.value) });
  const option = ([value, own]) =>
    Array.isArray(own)
      ? h("optgroup", { label: value }, own.map(option))
      : h("option", { value }, own);
  const offer = remembering((text) => fill(select, JSON.parse(text).map(option)));
  function refresh() {
    offer(JSON.stringify(options()));
    select.value = get() ?? "";
  }
  const element = row(label, select, { ...rest, refresh });
  element.classList.add("wide");
  return element;
}

export function checkField(label, get, set, properties = () => ({})) {
  const box = h("input", { type: "checkbox", onchange: () => set(box.checked) });
  const refresh = () => Object.assign(box, { checked: Boolean(get()), ...properties() });
  return live(h("label.check", box, label), refresh);
}

/** How a field reads, writes and explains the key at `path`. */
export function bound(path, change = (own, value) => withKey(own, path, value)) {
  return {
    help: schemaAt(path).description,
    get: () => at(tables(), path),
    set: (value) => commit({ tables: change(tables(), value) }),
    message: () =>
      faultsAt(path)
        .map((line) => line.short)
        .join("\n"),
  };
}

/** With `percent`, a share is shown and typed in per cent. */
export function keyField(label, path, { percent = false, usual, change, ...options } = {}) {
  const { get, set, ...rest } = bound(path, change);
  const shown = (value) => {
    if (Array.isArray(value)) return "a profile";
    if (!percent || value === undefined || value === null) return value;
    return typeof value === "number" ? tidy(100 * value) : value.replace(/\s*%$/, "");
  };
  const meant = (text) => {
    const value = typed(percent ? text.replace(/\s*%$/, "") : text);
    if (!percent || value === undefined) return value;
    return typeof value === "number" ? tidy(value / 100) : `${value} %`;
  };
  return textField(label, {
    ...rest,
    get: () => shown(get()),
    set: (text) => void set(meant(text)),
    placeholder: () => shown(usual?.() ?? schemaAt(path).default),
    ...options,
  });
}

/** One of the schema's choices. `names` may give each in words, and "" for leaving the key out. */
export function keyChoice(label, path, names = {}, change = undefined) {
  const { get, set, ...rest } = bound(path, change);
  const { enum: values, default: usual } = schemaAt(path);
  return selectField(label, {
    ...rest,
    options: () => [...("" in names ? [""] : []), ...values].map((own) => [own, names[own] ?? own]),
    get: () => get() ?? usual,
    set: (value) => set(value || undefined),
  });
}

/** A field with a slider beneath it. `range()` gives the least, the most, the step, and about the value in force. */
export function keySlider(label, path, range, options) {
  const slider = h("input", { type: "range", "aria-label": `${label}, slider` });
  slider.oninput = () => preview({ tables: withKey(tables(), path, Number(slider.value)) });
  // A slide that ends where it began fires no change.
  slider.onchange = slider.onpointerup = slider.onblur = () => commit();
  const clear = button("×", () => bound(path).set(undefined), {
    className: "icon",
    ariaLabel: `Leave out: ${label}`,
    title: "Leave it out",
  });
  const field = keyField(label, path, {
    ...options,
    placeholder: () => "auto",
    extra: [clear, slider],
  });
  const refresh = field.refresh;
  field.classList.add("sliding");
  return live(field, () => {
    const [min, max, step, near = min] = range();
    const value = at(tables(), path);
    Object.assign(slider, { min, max, step, value: typeof value === "number" ? value : near });
    clear.disabled = value === undefined;
    field.classList.toggle("unset", value === undefined);
    refresh();
  });
}

/** A place for what is wrong with a table as a whole. */
export function tableMessage(path) {
  const element = h("p.message");
  return live(element, () => {
    const own = faultsAt(path).filter(({ keys }) => keys[0].length === path.length);
    element.textContent = own.map((line) => line.short).join("\n");
    element.hidden = !own.length;
  });
}

export const group = (title, ...children) => h("fieldset", h("legend", title), ...children);

/** A field whose control takes the unit's place too. */
export function wide(field) {
  field.classList.add("wide");
  return field;
}
