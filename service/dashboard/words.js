// Numbers in plain words.

export const figure = (value) =>
  value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

export const listed = (parts, last) => (parts.length > 1 ? `${parts.slice(0, -1).join(", ")} ${last} ${parts.at(-1)}` : parts.join(""));

/** Rounded up, since this is a promise. */
export function within(gap) {
  const parts = gap < 0.01 ? 100 : gap < 0.1 ? 10 : 1; // of a per cent
  return `Within ${figure(Math.ceil(gap * 100 * parts) / parts)} % of the best`;
}

export function verdict({ status, gap }) {
  const words = { optimal: "Proved optimal", infeasible: "Not all jobs can be done", incomplete: "Not all jobs are planned" };
  return words[status] ?? (gap === null ? "Not proved optimal" : within(gap));
}

/** The API's sentences say "machine" for a crew. Names, which are in quotes, stay as they are. */
export const ofCrews = (sentence) =>
  sentence.replace(/(?<!\w)(?:'.*?'|".*?")(?!\w)|\b([Mm])achine(?=s?\b)/g, (all, first) => ({ M: "Crew", m: "crew" })[first] ?? all);
