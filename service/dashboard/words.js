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

/** As 2027-03-01T08:00:00. */
export function wallClock({ start_time: start, time_unit: unit, time_zone: timeZone }, time) {
  const elapsed = time * SECONDS_PER[unit] * 1000 + 500;
  if (timeZone) return new Date(Date.parse(start) + elapsed).toLocaleString("sv", { timeZone }).replace(" ", "T");
  return new Date(Date.parse(`${start.slice(0, 19)}Z`) + elapsed).toISOString().slice(0, 19);
}

/** On the plan's own clock, whatever the reader's time zone. */
export function when(solution, time) {
  if (!solution.start_time) return figure(time);
  const moment = (at) => wallClock(solution, at);
  const oneDay = moment(solution.makespan).slice(0, 10) === moment(0).slice(0, 10);
  return moment(time).slice(oneDay ? 11 : 0, solution.time_unit === "seconds" ? 19 : 16).replace("T", " ");
}

/** A solution does not carry the weights, so this goes by the terms that could make up its cost. */
export function costIsMakespan({ cost, makespan, terms, unassigned }) {
  return !terms || (cost === makespan && !terms.lateness && !terms.penalties && !unassigned.length);
}

export function verdict({ status, gap }) {
  const words = { optimal: "Proved optimal", infeasible: "Not all jobs can be done", incomplete: "Not all jobs are planned" };
  return words[status] ?? (gap === null ? "Not proved optimal" : `Within ${Math.ceil(gap * 1e4) / 100} % of the best`);
}

export function proof(solution) {
  const { status, cost, lower_bound: bound, routes } = solution;
  if (status === "infeasible") return "It is proved that no plan does every required job. This one does the rest.";
  if (status === "incomplete") return "No plan with every required job was found. A longer time limit may find one.";
  // Where a job is due, a plan that finishes sooner might pay for it with lateness.
  const inTime = costIsMakespan(solution) && !routes.some(({ steps }) => steps.some((step) => "due" in step));
  if (status === "optimal") return inTime ? "No plan for these jobs can finish sooner." : "No plan costs less.";
  const [claim, amount] = inTime ? ["be shorter", (time) => length(solution, time)] : ["cost less", figure];
  return `No plan can ${claim} than ${amount(bound)}, so at most ${amount(cost - bound)} could ` +
    "be saved. A longer time limit may close the gap.";
}

export function costs(solution) {
  if (costIsMakespan(solution)) return "";
  const amount = (name, value) => (["penalties", "changes"].includes(name) ? figure(value) : length(solution, value));
  const terms = Object.entries(solution.terms).filter(([, value]) => value);
  return [`Cost ${figure(solution.cost)}`, ...terms.map(([name, value]) => `${name.replace("_", " ")} ${amount(name, value)}`)].join(" · ");
}
