// What the pending moves break, by the service's verifier.
import { post } from "../api.js";
import { jobsOf, machinesOf, same } from "../instance.js";
import { nameOf } from "../plan/plan.js";
import { ofCrews } from "../words.js";

/** The verdict, with `sentences` for what is broken and the `steps` that they are about. */
export async function check(pending, now) {
  const { plan, moves } = pending;
  const { day, solution } = plan;
  const instance = { ...day, jobs: jobsOf(day), pins: pending.keptPins };
  const verdict = await post("/v1/verify", { instance, solution: { routes: routesWith(plan, moves) } });
  const wasLeftOut = ({ kind, job }) => kind === "missing_job" && solution.unassigned.some((one) => same(one.job, job));
  const violations = verdict.violations.filter((violation) => !wasLeftOut(violation));
  const past = moves.filter(({ start }) => start < now && start >= plan.now).map(({ step }) => `${nameOf(step)} would start in the past.`);
  return {
    ...verdict,
    sentences: [...past, ...violations.map(({ detail }) => ofCrews(detail))],
    steps: violations.map((violation) => plan.stepOf(violation)).filter(Boolean),
  };
}

/** A route that is touched gives up its breaks and its departure, which are then taken wherever they fit. */
function routesWith(plan, moves) {
  const targets = Map.groupBy(moves, (move) => routeFor(plan, move));
  return plan.solution.routes.map((route) => {
    const stay = route.steps.filter((step) => !moves.some((move) => move.step === step));
    const come = (targets.get(route) ?? []).map(({ step, start }) => ({ ...step, start }));
    const { machine, shift, departure, breaks } = route;
    const isTouched = come.length || stay.length < route.steps.length;
    const steps = isTouched ? [...stay, ...come].toSorted((one, other) => Boolean(other.fixed) - Boolean(one.fixed) || one.start - other.start) : stay;
    return { machine, shift, ...(!isTouched && { departure, breaks }), steps: steps.map(({ job, skill, start }) => ({ job, skill, start })) };
  });
}

/** That of the crew's shift which is nearest in time. */
function routeFor({ instance, solution, clock }, { crew, start }) {
  const shifts = machinesOf(instance).find(({ id }) => same(id, crew.id)).shifts ?? [{}];
  const apart = shifts.map(({ from = 0, until = Infinity }) => Math.max(clock.number(from) - start, start - clock.number(until)));
  return solution.routes.find(({ machine, shift }) => machine === crew.id && shift === apart.indexOf(Math.min(...apart)));
}
