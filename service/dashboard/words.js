// Times and proofs in plain words.

const SECONDS_PER = { seconds: 1, minutes: 60, hours: 3600 };

export const figure = (value) =>
  value.toLocaleString("en", value < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

export function length(solution, time) {
  const seconds = time * SECONDS_PER[solution.time_unit];
  if (!seconds) return figure(time);
  if (seconds < 1) return `${figure(seconds)} s`;
  const whole = Math.round(seconds);
  const parts = [[Math.floor(whole / 3600), "h"], [Math.floor(whole / 60) % 60, "min"], [whole % 60, "s"]];
  return parts.filter(([amount]) => amount).map(([amount, unit]) => `${figure(amount)} ${unit}`).join(" ");
}

/** On the plan's own clock, whatever the reader's time zone. */
export function when(solution, time) {
  if (!solution.start_time) return figure(time);
  const start = Date.parse(`${solution.start_time.slice(0, 19)}Z`);
  const moment = (at) => new Date(start + at * SECONDS_PER[solution.time_unit] * 1000 + 500).toISOString();
  const oneDay = moment(solution.makespan).slice(0, 10) === moment(0).slice(0, 10);
  return moment(time).slice(oneDay ? 11 : 0, solution.time_unit === "seconds" ? 19 : 16).replace("T", " ");
}

export function verdict(solution) {
  if (solution.status === "optimal") return "Proved optimal";
  return `Within ${Math.ceil(solution.gap * 1e4) / 100} % of the best`;
}

export function proof(solution) {
  if (solution.status === "optimal") return "No plan for these jobs can finish sooner.";
  const saving = length(solution, solution.makespan - solution.lower_bound);
  return `No plan can be shorter than ${length(solution, solution.lower_bound)}, so at most ${saving} could ` +
    "be saved. A longer time limit may close the gap.";
}
