// The objective and the options of a replan that the page asks for.
import { priceOfChange } from "../plan/cost.js";

const REPLAN_SECONDS = 2; // at most, so that a replan is answered at once

/** For a booking, whose slot was offered without moving any other work. */
export const steadily = { steadiness: 100 };

/** The update with the plan's own aim. `steadiness` multiplies the price of a change of crew. */
export function replanOf(plan, update, { steadiness, seconds }) {
  const { objective, options: { seed, paths, time_limit: limit } = {}, skills } = plan.instance;
  const changes = skills && plan.crews.length > 1 ? steadiness * priceOfChange(plan) : 0;
  return { ...update, objective: { ...objective, changes }, options: { seed, paths, time_limit: seconds ?? Math.min(limit ?? 1, REPLAN_SECONDS) } };
}
