// Parts of a form. Each is `{node, read}`, and reads as exactly what it was given until the user changes it.
import { DAY, isoText } from "../clock.js";
import { button, make, option } from "../dom.js";
import { byGoods, goodsOf } from "../instance.js";
import { capital } from "../words.js";

const SUGGESTIONS = 3000;
let lists = 0;

const labelled = (label, input) => make("label", {}, label, input);

export function textField(label, value, { suggestions, ...properties } = {}) {
  const input = make("input", { defaultValue: value ?? "", ...properties });
  const shown = input.value; // which has lost any line breaks
  const node = labelled(label, input);
  if (suggestions) {
    node.append(make("datalist", { id: `suggestions-${++lists}` }, ...suggestions.slice(0, SUGGESTIONS).map((one) => option(one, ""))));
    input.setAttribute("list", node.lastChild.id);
  }
  return { node, input, read: () => (input.value === shown ? value : input.value.trim() || undefined) };
}

export function numberField(label, value, properties) {
  const input = make("input", { type: "number", step: "any", min: 0, defaultValue: value ?? "", ...properties });
  return { node: labelled(label, input), input, read: () => (input.value === "" ? undefined : input.valueAsNumber) };
}

export function checkField(label, checked) {
  const input = make("input", { type: "checkbox", checked });
  return { node: make("label", { className: "check" }, input, label), input, read: () => input.checked };
}

/**
 * A time of day and a date, which is filled in already. Without a clock, a number.
 * With `after`, a function that gives a time, there is no date: it is the first such time of day from then on.
 */
export function timeField(clock, label, value, { near = 0, after } = {}) {
  const given = value === undefined ? undefined : clock.wall(value);
  if (!clock.wall(0) || (value !== undefined && !given)) return plainTimeField(label, value);
  const shown = given?.slice(11, clock.unit === "seconds" ? 19 : 16) ?? "";
  const input = make("input", { type: "time", step: clock.unit === "seconds" ? 1 : 60, value: shown, ariaLabel: label });
  const date = make("input", { type: "date", required: true, value: given?.slice(0, 10) ?? clock.date(near), ariaLabel: `${label}, date` });
  const impliedDate = () => {
    const base = clock.wall(after() ?? 0);
    return input.value >= base.slice(11, 11 + input.value.length) ? base.slice(0, 10) : isoText(Date.parse(`${base}Z`) + DAY).slice(0, 10);
  };
  const isImplied = after && (!given || impliedDate() === date.value);
  const read = () => {
    const day = isImplied ? impliedDate() : date.value;
    if (!input.value || !day) return undefined;
    return input.value === shown && given.startsWith(day) ? value : clock.moment(`${day}T${input.value}`);
  };
  const node = make("div", { className: "field" }, label, make("div", { className: "actions" }, input, ...(isImplied ? [] : [date])));
  return { node, input, read };
}

function plainTimeField(label, value) {
  return typeof value === "string" ? textField(label, value) : numberField(label, value);
}

/** Reads as an object, without what is empty. */
export function group(fields, className = "fields") {
  const read = () => Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.read()]).filter(([, value]) => value !== undefined));
  return { node: make("div", { className }, ...Object.values(fields).map(({ node }) => node)), read };
}

/** Rows that come and go. `fresh` makes a new value from the last one. Reads as undefined without rows. */
export function listField(legend, noun, values, fieldOf, fresh = () => ({})) {
  const [rows, body] = [new Set(), make("div", { className: "rows" })];
  const add = (value) => {
    const field = fieldOf(value);
    const line = make("div", { className: "row" }, field.node, button("✕", () => {
      rows.delete(field);
      line.remove();
      more.focus();
    }, { ariaLabel: `Remove the ${noun}`, className: "plain" }));
    rows.add(field);
    body.append(line);
    return line;
  };
  const more = button(`Add a ${noun}`, () => add(fresh([...rows].at(-1)?.read())).querySelector("input").focus());
  for (const value of values ?? []) add(value);
  // An empty list that was given stays one: a crew without shifts does no work.
  const read = () => (rows.size || values?.length === 0 ? [...rows].map((field) => field.read()) : undefined);
  return { node: make("fieldset", {}, ...(legend ? [make("legend", {}, legend)] : []), body, more), read };
}

export const section = (legend, ...nodes) => make("fieldset", {}, make("legend", {}, legend), ...nodes);

export const fieldRow = (...fields) => make("div", { className: "fields" }, ...fields.map(({ node }) => node));

/** A part of a form that is open only where it has something to show. */
export const folded = (summary, isOpen, ...nodes) =>
  make("details", { className: "folded", open: Boolean(isOpen) }, make("summary", {}, summary), make("div", { className: "stack" }, ...nodes));

/** A number that the form shows `factor` times as large, such as a price per minute as one per hour. */
export function scaledField(label, value, factor, properties) {
  const shown = value === undefined ? undefined : Number((value * factor).toPrecision(10));
  const field = numberField(label, shown, properties);
  return { ...field, read: () => (field.read() === shown ? value : field.read() && field.read() / factor) };
}

/** A field for each kind of goods that the instance knows. Reads as a number where the goods have no name. */
export function amountField(instance, label, value) {
  const given = byGoods(value);
  const kinds = goodsOf(instance);
  const fields = group(Object.fromEntries(kinds.map((kind) => [kind, numberField(kind === "load" ? label : `${label}, ${kind}`, given[kind])])));
  const read = () => {
    const amounts = fields.read();
    if (kinds.every((kind) => amounts[kind] === given[kind])) return value;
    if (!Object.keys(amounts).length) return undefined;
    return kinds.length === 1 && kinds[0] === "load" ? amounts.load : amounts;
  };
  return { node: fields.node, read };
}

/** A text for each name that the `others` use in their details, or else for the `usual` names. */
export function detailsField(details, others, usual) {
  const used = [...new Set([details, ...others.map((other) => other.details)].flatMap((one) => Object.keys(one ?? {})))];
  const fields = group(Object.fromEntries((used.length ? used : usual).map((name) => [name, textField(capital(name), details?.[name])])));
  const more = listField("", "detail", undefined, () => group({ name: textField("Detail", undefined, { required: true }), text: textField("Text") }));
  const read = () => {
    const texts = { ...fields.read(), ...Object.fromEntries((more.read() ?? []).map(({ name, text = "" }) => [name, text])) };
    return Object.keys(texts).length ? texts : undefined;
  };
  return { node: folded("Details for the crew’s page", used.length, fields.node, more.node), read };
}
