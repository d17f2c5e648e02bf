// A plan's cost in what a dispatcher counts: money, minutes or kilometres.
import { hasRates, machinesOf, weightsOf } from "../instance.js";
import { figure, money } from "../words.js";

const MINUTES_PER_CHANGE = 5;

/** The weights of the terms that count, and that some plan could incur. */
export function liveWeights({ instance, solution }) {
  if (!instance) return solution.method.schedule === "a_prime" || !solution.terms ? { makespan: 1 } : {};
  const anyJob = (field) => instance.jobs.some((job) => job[field] !== undefined);
  const possible = {
    makespan: true, travel: instance.network, distance: instance.network, lateness: anyJob("due"), max_lateness: anyJob("due"),
    expenses: hasRates(instance), imbalance: true, changes: instance.previous, penalties: anyJob("penalty"),
    preferences: anyJob("prefers") || instance.groups?.some(({ penalty }) => penalty !== undefined),
  };
  return Object.fromEntries(Object.entries({ ...weightsOf(instance), penalties: 1 }).filter(([name, weight]) => weight && possible[name]));
}

/** So much of a term, in its own unit. `round` is Math.floor or Math.ceil where that is a promise. */
export function measure(plan, term, value, round = Math.round) {
  if (term === "expenses") return money(value, round);
  if (term === "distance") return plan.distance(value, round);
  return plan.clock.roughly(value, round) || (plan.clock.seconds ? "0\u00a0min" : "0");
}

/** The term that a cost is told in: money where crews have rates, and otherwise the aim that weighs most. */
export function leadingTerm(plan) {
  const weights = liveWeights(plan);
  if (weights.expenses) return "expenses";
  const share = (term) => weights[term] * (plan.solution.terms?.[term] ?? 0);
  return ["travel", "makespan", "distance"].filter((term) => weights[term]).toSorted((one, other) => share(other) - share(one))[0];
}

/** So much cost, as the amount of the leading term that costs the same. */
export function worth(plan, cost, round = Math.round) {
  const term = leadingTerm(plan);
  return term ? measure(plan, term, cost / liveWeights(plan)[term], round) : figure(cost, round);
}

/** What moving work to another crew is to cost: 5 minutes of driving. A day's replan in the API has the same default. */
export function priceOfChange({ instance, solution: { terms }, clock }) {
  const weights = weightsOf(instance);
  const speed = (terms?.distance ?? 0) / (terms?.travel || 1);
  const rates = machinesOf(instance).map(({ costs = {} }) => (costs.per_time ?? 0) + (costs.per_travel ?? 0) + speed * (costs.per_distance ?? 0));
  const driving = weights.travel + speed * weights.distance + weights.expenses * Math.max(...rates);
  return clock.minutes(MINUTES_PER_CHANGE) * (driving || weights.makespan || 1);
}
