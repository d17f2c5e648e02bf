// Numbers in plain words.
import { byGoods } from "./instance.js";

/** `round` is Math.floor or Math.ceil where the figure is a promise. */
export function figure(value, round = Math.round) {
  const digits = Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 };
  const roundingMode = { floor: "floor", ceil: "ceil" }[round.name];
  return (Number.isInteger(value) ? value : Number(value.toPrecision(13))).toLocaleString("en", { ...digits, roundingMode });
}

/** An instance names no currency. */
export function money(value, round = Math.round) {
  const roundingMode = { floor: "floor", ceil: "ceil" }[round.name];
  return Number(value.toPrecision(13)).toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2, roundingMode });
}

/** A load: a number, or numbers by name. */
export function amount(load) {
  const parts = Object.entries(byGoods(load));
  return parts.map(([name, value]) => figure(value) + (name === "load" ? "" : `\u00a0${name}`)).join(", ");
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

export const listed = (parts, last) => (parts.length > 1 ? `${parts.slice(0, -1).join(", ")} ${last} ${parts.at(-1)}` : parts.join(""));

/** A bound that leaves a quarter of the cost in doubt says more about itself than about the plan. */
export const isWeak = (gap) => gap === null || gap > 1 / 3;

/** Rounded up, since this is a promise. */
export function within(gap) {
  const parts = gap < 0.01 ? 100 : gap < 0.1 ? 10 : 1; // of a per cent
  return `Within ${figure(Math.ceil(gap * 100 * parts) / parts)} % of the best`;
}

export function verdict({ status, gap }) {
  const words = { optimal: "Proved best", infeasible: "Not all jobs can be done", incomplete: "Not all jobs are planned" };
  return words[status] ?? (isWeak(gap) ? "Best found" : within(gap));
}

/** The API's sentences say "machine" for a crew. Names, which are in quotes, stay as they are. */
export const ofCrews = (sentence) =>
  sentence.replace(/(?<!\w)(?:'.*?'|".*?")(?!\w)|\b([Mm])achine(?=s?\b)/g, (all, first) => ({ M: "Crew", m: "crew" })[first] ?? all);
