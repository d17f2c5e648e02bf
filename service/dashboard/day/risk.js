// Which work the reports put at risk, if every crew goes on in its planned order.
import { keyOf, machinesOf, same } from "../instance.js";

/**
 * `known` has `{start, end}` by `keyOf` the work, and `holds` when a crew is free by its id.
 * Returns each `{step, words}`. Work that is still under way past its time has `isOverrunning`.
 */
export function risksOf(plan, known, holds, now) {
  const { clock } = plan;
  const expected = expectedTimes(plan, known, holds, now);
  const later = (time, than) => time > than && clock.roughly(time - than);
  const risks = [];
  for (const [step, { start, end, isOpen }] of expected) {
    const { start_by: startBy = Infinity, end_by: endBy = Infinity } = step.window ?? {};
    const overrun = isOpen && later(end, start + step.end - step.start);
    if (overrun) risks.push({ step, isOverrunning: true, words: `is not reported done, ${overrun} after it should be` });
    if (known.has(keyOf(step)) || (step.fixed && start === step.start)) continue;
    if (later(start, startBy)) risks.push({ step, words: `would start at ${clock.when(start)}, promised by ${clock.when(startBy)}` });
    else if (later(end, endBy)) risks.push({ step, words: `would end at ${clock.when(end)}, promised by ${clock.when(endBy)}` });
    else if (later(start, Math.max(step.due ?? Infinity, step.start))) risks.push({ step, words: `would start ${later(start, step.due)} after it is due` });
  }
  const machines = machinesOf(plan.instance);
  for (const { steps, machine, shift, finish } of plan.routes) {
    const step = steps.at(-1);
    const until = clock.number(machines.find(({ id }) => same(id, machine)).shifts?.[shift]?.until) ?? Infinity;
    const beyond = later(finish + expected.get(step).end - step.end, Math.max(until, finish));
    if (beyond && !step.fixed && !risks.some((risk) => risk.step === step)) risks.push({ step, words: `would keep ${machine} ${beyond} past the shift` });
  }
  return risks;
}

/** A delay moves on along each route, less the waits in it, and to the work that must follow at another crew. */
function expectedTimes(plan, known, holds, now) {
  const { clock, instance } = plan;
  const links = Map.groupBy(instance.links ?? [], ({ then }) => keyOf(then));
  const [expected, lastAtJob] = [new Map(), new Map()];
  for (const step of plan.steps.toSorted((one, other) => one.start - other.start)) {
    const { steps, breaks } = step.route;
    const position = steps.indexOf(step);
    const delayOf = (other, moment = "end") => (expected.has(other) ? expected.get(other)[moment] - other[moment] : 0);
    const before = lastAtJob.get(step.job);
    const rest = breaks.filter(({ start, end }) => start >= step.arrival && end <= step.start).reduce((sum, { start, end }) => sum + end - start, 0);
    const hold = holds.get(String(step.crew.id));
    const earliest = [
      step.start,
      step.arrival + rest + delayOf(steps[position - 1]),
      before?.end <= step.start ? before.end + delayOf(before) : 0,
      hold !== undefined && step.start >= now ? hold + step.arrival - (steps[position - 1]?.end ?? step.route.departure) : 0,
      ...(links.get(keyOf(step)) ?? []).map(({ first, after = "end", min_gap: lag = 0 }) => (expected.get(plan.stepOf(first))?.[after] ?? -Infinity) + lag),
    ];
    const report = known.get(keyOf(step));
    const length = step.end - step.start;
    const reportedEnd = clock.number(report?.end);
    const start = clock.number(report?.start) ?? Math.min(Math.max(...earliest), reportedEnd ?? Infinity);
    // A crew that has reported later work has left this, whether or not it said so.
    const isOpen = Boolean(report) && reportedEnd === undefined && !steps.slice(position + 1).some((next) => known.has(keyOf(next)));
    expected.set(step, { start, end: reportedEnd ?? Math.max(start + length, isOpen ? now : 0), isOpen });
    lastAtJob.set(step.job, step);
  }
  return expected;
}
