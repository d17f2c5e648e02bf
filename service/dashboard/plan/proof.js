// What a plan's lower bound promises, in plain words for any objective.
import { weightsOf } from "../instance.js";
import { figure, listed } from "../words.js";

const TERMS = {
  makespan: { noun: "the length of the day", better: "finish sooner", below: "be shorter than", worse: "its day takes time" },
  travel: { noun: "all driving", better: "drive less", below: "drive less than", worse: "a crew drives" },
  lateness: { noun: "all lateness", better: "be less late", below: "be late by less than", worse: "a job is late" },
  max_lateness: { noun: "the worst lateness", better: "cut the worst lateness", below: "keep all lateness under", worse: "a job is late" },
  changes: { noun: "each change of crew", worse: "work changes its crew" },
  penalties: { noun: "the price of each job left out", worse: "a job is left out" },
};

export function proof(plan) {
  const { status } = plan.solution;
  const facts = [plan.isUnderWay && "what has happened", plan.instance?.pins?.length && "the pins"].filter(Boolean);
  const given = facts.length ? ` given ${facts.join(" and ")}` : "";
  if (status === "infeasible") return `It is proved that no plan does every required job${given && `,${given}`}. This one does ${plan.steps.length ? "the rest" : "none"}.`;
  if (status === "incomplete") return "No plan with every required job was found. A longer search may find one.";
  const opening = given ? `G${given.slice(2)}, no plan` : "No plan";
  const weights = liveWeights(plan);
  const paid = Object.keys(weights).filter((name) => plan.solution.terms?.[name] ?? true);
  const sole = paid.length ? paid.length === 1 && paid[0] : Object.keys(weights)[0];
  return TERMS[sole]?.better ? inOneTerm(plan, opening, sole, weights) : inCost(plan, opening, weights);
}

/** The cost is this term alone, so a plan with less of it must pay in one of the others. */
function inOneTerm({ solution, clock }, opening, name, weights) {
  const { status, cost, lower_bound: bound } = solution;
  const others = [...new Set(Object.keys(weights).filter((other) => other !== name).map((other) => TERMS[other].worse))];
  const unless = others.length && cost ? `, unless ${listed(others, "or")}` : "";
  if (status === "optimal") return `${opening} can ${TERMS[name].better}${unless}.`;
  const [least, saving] = [clock.length(bound / weights[name], Math.floor), clock.length((cost - bound) / weights[name], Math.ceil)];
  return `${opening} can ${TERMS[name].below} ${least}${unless}. So at most ${saving} could be saved.`;
}

function inCost({ solution: { status, cost, lower_bound: bound } }, opening, weights) {
  const parts = Object.entries(weights).map(([name, weight]) => (weight === 1 ? "" : `${figure(weight)} × `) + TERMS[name].noun);
  const meaning = `The cost is ${figure(cost)}${parts.length ? `: ${parts.join(" + ")}` : ""}.`;
  if (status === "optimal") return `${meaning} ${opening} costs less.`;
  return `${meaning} ${opening} can cost less than ${figure(bound, Math.floor)}, so at most ${figure(cost - bound, Math.ceil)} could be saved.`;
}

/** Of the terms that have a weight and that some plan could incur. */
function liveWeights({ instance, solution }) {
  if (!instance) return solution.method.schedule === "a_prime" || !solution.terms ? { makespan: 1 } : {};
  const anyJob = (field) => instance.jobs.some((job) => job[field] !== undefined);
  const possible = {
    makespan: true, travel: instance.network, lateness: anyJob("due"), max_lateness: anyJob("due"),
    changes: instance.previous, penalties: anyJob("penalty"),
  };
  return Object.fromEntries(Object.entries({ ...weightsOf(instance), penalties: 1 }).filter(([name, weight]) => weight && possible[name]));
}
