// The chosen piece of work: where it is to go, and how it has gone.
import { reportWords } from "../day/field.js";
import { detailList } from "../details.js";
import { $, button, make, option } from "../dom.js";
import { jobsOf, keyOf, same } from "../instance.js";
import { nameOf } from "../plan/plan.js";
import { timeField } from "../prepare/fields.js";

const OVERRUN_MINUTES = 240;

export function showWork(desk) {
  const { plan, chosen: step } = desk;
  $("work-help").hidden = Boolean(step);
  $("work").hidden = !step;
  if (!step) return;
  const { clock } = plan;
  const isPinned = plan.instance.pins?.some((pin) => keyOf(pin) === keyOf(step));
  const report = desk.day?.reports.get(keyOf(step));
  const { priority } = jobsOf(plan.instance).find(({ id }) => same(id, step.job));
  $("work-name").textContent = nameOf(step);
  $("work-facts").textContent = [
    `${step.crew.id}, ${clock.span(step.start, step.end)}`, report ? reportWords(clock, report) : step.fixed && "has begun", isPinned && "pinned",
    step.window && `window: ${clock.window(step.window)}`, priority && `priority ${priority}`, step.late && `${clock.length(step.late)} late`,
  ].filter(Boolean).join(" · ");
  $("work-details").replaceChildren(detailList(step.details));
  showPlace(desk);
  $("work-actions").replaceChildren(
    ...(step.fixed ? [] : [button("Pin it here", () => desk.pending.move(step, {}))]),
    ...(isPinned ? [button("Unpin", () => desk.pending.unpin(step))] : []),
    ...desk.actionsFor(step.job),
  );
  $("work-report").replaceChildren(...reportFields(desk));
}

/** The same move as by dragging. A field that is being typed in is left alone. */
export function showPlace({ plan, pending, chosen: step }) {
  if (!step || $("work-place").contains(document.activeElement) && $("work-place").dataset.key === keyOf(step)) return;
  $("work-place").dataset.key = keyOf(step);
  const place = pending.placeOf(step);
  const crews = make("select", {}, ...plan.crews.map((crew) => option(crew.position, crew.id, crew === place.crew)));
  crews.onchange = () => pending.move(step, { crew: plan.crews[crews.selectedIndex] });
  const start = timeOfDay(plan, "Start", place.start);
  start.node.onchange = () => start.read() !== undefined && pending.move(step, { start: Math.max(0, plan.clock.number(start.read())) });
  $("work-place").replaceChildren(...(step.fixed ? [] : [make("label", {}, "Crew", crews), start.node]));
}

/** A plan of one day needs no dates, unless it could run past midnight or has further shifts. */
export function timeOfDay({ clock, solution }, label, time, near = 0) {
  const isOneDay = clock.onlyDate && clock.date(solution.makespan + clock.minutes(OVERRUN_MINUTES)) === clock.onlyDate &&
    !solution.routes.some(({ shift }) => shift);
  return timeField(clock, label, time, isOneDay ? { after: () => clock.moment(`${clock.onlyDate}T00:00`) } : { near });
}

function reportFields(desk) {
  const { plan, pending, chosen: step } = desk;
  const [{ job, skill }, { clock }] = [step, plan];
  const report = (words, part) => pending.report(`step ${keyOf(step)}`, `${nameOf(step)} ${words}`, part);
  const end = timeOfDay(plan, "It runs until", Math.max(step.end, desk.now ?? 0) + clock.minutes(15));
  const late = desk.oncePresent((now) => {
    const until = clock.number(end.read());
    if (!(until >= Math.min(step.start, now))) return desk.complain(end.input, "That is before the work starts.");
    if (step.start > now) return desk.complain(end.input, "This work has not begun by now. Move it, or hold up its crew.");
    return pending.runUntil(step, until);
  });
  const done = desk.oncePresent((now) => {
    // Work that it overlapped would count as not begun.
    const endOf = (other) => pending.entries.get(`step ${keyOf(other)}`)?.part.steps?.[0].end ?? other.end;
    const ended = step.crew.steps.filter((other) => other !== step).map(endOf).filter((time) => time <= now);
    const assumed = step.start < now ? step.start : Math.max(0, now - (step.end - step.start), ...ended);
    const start = desk.day?.reports.get(keyOf(step))?.start === undefined ? assumed : undefined; // the crew knows better
    report(`is done at ${clock.when(now)}`, { steps: [{ job, skill, start, end: now }] });
  });
  return [
    end.node, button("Running late", late), button("Done now", done),
    button("Not begun", desk.oncePresent(() => report("has not begun", { not_begun: [{ job, skill }] }))),
  ];
}
