// The replans that the page asks for: their objective and options, and those that are only tried.
import { Problem, callForJson, post, randomText, remove } from "../api.js";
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

/** Resolves to the new solution, or to that `part` of it. Nothing is published, and nothing stays in the list of plans. */
export async function tryReplan(plan, update, part = "") {
  // Under a name of its own it is no plan that the cache had, and that somebody may need.
  const { id, state } = await post(`${plan.path}/replan`, { ...update, name: `A trial, ${randomText()}` });
  const path = state ? (await post(`/v1/tasks/${id}/stop`)).solution_url : `/v1/solutions/${id}`;
  if (!path) throw new Problem("The service is busy.");
  return callForJson(path + part).finally(() => remove(path));
}
