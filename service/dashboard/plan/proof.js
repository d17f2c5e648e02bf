// What a plan's lower bound promises, in money or minutes, for any objective.
import { capital, isWeak, listed, verdict } from "../words.js";
import { leadingTerm, liveWeights, measure, worth } from "./cost.js";

const TERMS = {
  expenses: { noun: "money", better: "be cheaper", below: "cost less than", worse: "it costs money" },
  makespan: { noun: "the length of the day", unit: "of the day", better: "finish sooner", below: "be shorter than", worse: "its day takes time" },
  travel: { noun: "driving", unit: "of driving", better: "drive less", below: "drive less than", worse: "a crew drives" },
  distance: { noun: "distance", unit: "of driving", better: "drive a shorter way", below: "drive less than", worse: "a crew drives" },
  lateness: { noun: "lateness", better: "be less late", below: "be late by less than", worse: "a job is late" },
  max_lateness: { noun: "the worst lateness", better: "cut the worst lateness", below: "keep all lateness under", worse: "a job is late" },
  imbalance: { noun: "uneven shares of work", worse: "the shares of work are uneven" },
  preferences: { noun: "preferred crews", worse: "a job misses its preferred crew" },
  changes: { noun: "changes of crew", worse: "work changes its crew" },
  penalties: { noun: "optional jobs left out", worse: "a job is left out" },
};
const WEAK = "The proof is too weak here to say how much a better plan could save. That does not mean that one exists.";

/** A few words, and the class that colours them. */
export function badgeOf(plan) {
  const { status, gap, cost, lower_bound: bound } = plan.solution;
  if (status !== "feasible") return [verdict(plan.solution), status];
  if (isWeak(gap)) return [verdict(plan.solution), "plain"];
  return [leadingTerm(plan) ? `Within ${worth(plan, cost - bound, Math.ceil)} of the best` : verdict(plan.solution), "info"];
}

export function proof(plan) {
  const { status, partial } = plan.solution;
  const facts = [plan.isUnderWay && "what has happened", plan.instance?.pins?.length && "the pins"].filter(Boolean);
  const given = facts.length ? [`given ${facts.join(" and ")}`] : [];
  if (status === "optimal" || status === "feasible") return promise(plan, plan.solution, given);
  const missing = status === "infeasible"
    ? capital([...given, "it is proved that no plan does every required job."].join(", "))
    : "No plan with every required job was found. A longer search may find one.";
  if (!partial || isWeak(partial.gap) || !plan.steps.length) return missing;
  return `${missing} ${promise(plan, partial, ["for the jobs that are planned"])}`;
}

function promise(plan, { lower_bound: bound, gap }, conditions) {
  const { cost, terms, status } = plan.solution;
  const isBest = status === "optimal" || gap === 0;
  if (!isBest && isWeak(gap)) return WEAK;
  const weights = liveWeights(plan);
  const paid = Object.keys(weights).filter((name) => terms?.[name] ?? true);
  const sole = paid.length ? paid.length === 1 && paid[0] : Object.keys(weights)[0];
  const sentence = (...clauses) => `${capital([...conditions, ...clauses].filter(Boolean).join(", "))}.`;

  if (TERMS[sole]?.better) {
    // The cost is this term alone, so a plan with less of it must pay in one of the others.
    const others = [...new Set(Object.keys(weights).filter((other) => other !== sole).map((other) => TERMS[other].worse))];
    const unless = others.length && cost && `unless ${listed(others, "or")}`;
    if (isBest) return sentence(`no plan can ${TERMS[sole].better}`, unless);
    const [least, saving] = [measure(plan, sole, bound / weights[sole], Math.floor), measure(plan, sole, (cost - bound) / weights[sole], Math.ceil)];
    return `${sentence(`no plan can ${TERMS[sole].below} ${least}`, unless)} So at most ${saving} could be saved.`;
  }
  const nouns = (names) => listed(names.map((name) => TERMS[name].noun), "and");
  if (isBest) return sentence("no plan is better", Object.keys(weights).length && `counting ${nouns(Object.keys(weights))}`);
  const leading = leadingTerm(plan);
  const saving = [worth(plan, cost - bound, Math.ceil), TERMS[leading]?.unit].filter(Boolean).join(" ");
  const others = Object.keys(weights).filter((name) => name !== leading);
  return sentence(`a better plan could save at most ${saving}`, others.length && `with ${nouns(others)} priced in`);
}
