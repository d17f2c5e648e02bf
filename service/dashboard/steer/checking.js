// What the pending moves break, by the service's verifier.
import { post } from "../api.js";
import { Clock } from "../clock.js";
import { durationsOf, jobsOf, keyOf, machinesOf, same, skillsOf, withoutNulls } from "../instance.js";
import { differences } from "../plan/changes.js";
import { nameOf } from "../plan/plan.js";
import { ofCrews } from "../words.js";
import { tryReplan } from "./updates.js";

/** For each `Pending`, its latest `{update, day, verdict}` without the moves. */
const reported = new WeakMap();

/** `sentences` for what is broken and the `steps` that they are about, or else `words` for what it costs. */
export async function check(pending, now, fieldSteps) {
  const { plan, moves, keptPins: pins } = pending;
  const reports = { ...pending.reports(now), ...(fieldSteps.length && { steps: [...fieldSteps, ...(pending.parts.steps ?? [])] }) };
  const isAsPlanned = now === plan.now && Object.keys(reports).length === 1;
  const before = isAsPlanned ? { day: plan.workingDay } : await asReported(pending, { ...reports, pins });
  const verdict = await verify(plan, { ...before.day, pins }, moves, isAsPlanned);

  const isMoved = (violation) => moves.some(({ step }) => keyOf(step) === keyOf(violation));
  const wasLeftOut = ({ kind, job }) => kind === "missing_job" && plan.solution.unassigned.some((one) => same(one.job, job));
  const old = new Set(before.verdict?.violations.map(({ detail }) => detail));
  const violations = verdict.violations.filter((one) => !wasLeftOut(one) && (isMoved(one) || !old.has(one.detail)));
  const sentences = [
    ...moves.filter(({ step, crew, start }) => start < now && (start !== step.start || crew !== step.crew))
      .map(({ step }) => `${nameOf(step)} would start in the past.`),
    ...moves.filter(({ crew }) => reports.out?.includes(crew.id)).map(({ crew }) => `${crew.id} takes no more work.`),
    ...violations.map(({ detail }) => ofCrews(detail)),
  ];
  const words = verdict.violations.every(wasLeftOut)
    ? `This breaks nothing. ${differences(plan, before.verdict ?? plan.solution, verdict)}`
    : "This adds no conflict to those that your reports bring.";
  return { sentences: [...new Set(sentences)], words, steps: violations.map((violation) => plan.stepOf(violation)).filter(Boolean) };
}

/** Only a replan tells where the crews are by now, so one is tried without a search, for its instance. */
async function asReported(pending, reports) {
  const { plan } = pending;
  const update = JSON.stringify(reports);
  if (reported.get(pending)?.update !== update) {
    const day = withoutNulls(await tryReplan(plan, { ...reports, options: { time_limit: 0 } }, "/instance"));
    reported.set(pending, { update, day, verdict: await verify(plan, day, [], false) });
  }
  return reported.get(pending);
}

const verify = (plan, day, moves, isAsPlanned) =>
  post("/v1/verify", { instance: { ...day, jobs: jobsOf(day) }, solution: { routes: routesWith(plan, day, moves, isAsPlanned) } });

/** A route that is touched gives up its breaks and its departure, which are then taken wherever they fit. */
function routesWith(plan, day, moves, isAsPlanned) {
  const skills = skillsOf(day);
  const needed = new Set(jobsOf(day).flatMap((job) => [...durationsOf(job, skills).keys()].map((skill) => keyOf({ job: job.id, skill }))));
  const begun = new Map(day.progress?.steps?.map((step) => [keyOf({ skill: step.machine, ...step }), step]));
  const shifts = new Map(machinesOf(day).map(({ id, shifts: own = [{}] }) => [String(id), own]));
  const clock = new Clock(day);
  const routes = plan.solution.routes.filter(({ machine, shift }) => shift < shifts.get(String(machine)).length);
  const targets = Map.groupBy(moves, ({ crew, start }) =>
    routes.find(({ machine, shift }) => machine === crew.id && shift === nearest(clock, shifts.get(String(machine)), start)));
  return routes.map((route) => {
    const stay = route.steps.filter((step) => !moves.some((move) => move.step === step))
      .map((step) => (begun.has(keyOf(step)) ? { ...step, fixed: true, start: clock.number(begun.get(keyOf(step)).start) } : { ...step, fixed: false }));
    const come = (targets.get(route) ?? []).map(({ step, start }) => ({ ...step, fixed: begun.has(keyOf(step)), start }));
    const { machine, shift, departure, breaks } = route;
    const isTouched = !isAsPlanned || come.length || stay.length < route.steps.length;
    const steps = isTouched ? [...stay, ...come].toSorted((one, other) => other.fixed - one.fixed || one.start - other.start) : route.steps;
    const kept = steps.filter((step) => needed.has(keyOf(step))).map(({ job, skill, start }) => ({ job, skill, start }));
    return { machine, shift, ...(!isTouched && { departure, breaks }), steps: kept };
  });
}

/** The position of the shift that is nearest in time. */
function nearest(clock, shifts, time) {
  const apart = shifts.map(({ from = 0, until = Infinity }) => Math.max(clock.number(from) - time, time - clock.number(until)));
  return apart.indexOf(Math.min(...apart));
}
