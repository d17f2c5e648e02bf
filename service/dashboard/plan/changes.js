// What a replan changed, what that cost, and the way back.
import { $, make } from "../dom.js";
import { weightsOf } from "../instance.js";
import { count, figure } from "../words.js";
import { Plan, nameOf } from "./plan.js";

const LISTED = 200;
const NOISE = 1e-6;

export async function showChanges(plan, timeline, signal) {
  const id = plan.solution.previous_id;
  // An instance may name any earlier plan, and one may be past its retention.
  const before = /^[0-9a-f]{32}$/.test(id) && await Plan.load(id).catch(() => null);
  if (signal.aborted) return;
  $("changes").hidden = !before;
  if (!before) return;
  const { clock } = plan;
  const was = ({ start }) => before.clock.when(start, clock.onlyDate); // an edit may have moved the plan's start
  const pairs = plan.steps.map((step) => [before.stepOf(step), step]);
  const added = pairs.filter(([old]) => !old);
  const moved = pairs.filter(([old, step]) => old && String(old.crew.id) !== String(step.crew.id));
  const retimed = pairs.filter(([old, step]) => old && String(old.crew.id) === String(step.crew.id) && was(old) !== clock.when(step.start));
  const gone = before.steps.filter((old) => !plan.stepOf(old));
  const place = ({ crew, start }) => `${crew.id} at ${clock.when(start)}`;
  const lines = [
    ...added.map(([, step]) => `${nameOf(step)}: new, ${place(step)}`),
    ...gone.map((old) => `${nameOf(old)}: no longer planned`),
    ...moved.map(([old, step]) => `${nameOf(step)}: ${old.crew.id} at ${was(old)} → ${place(step)}`),
    ...retimed.map(([old, step]) => `${nameOf(step)}, ${step.crew.id}: ${was(old)} → ${clock.when(step.start)}`),
  ];
  const counts = Object.entries({ new: added, "no longer planned": gone, "with another crew": moved, "at another time": retimed });
  $("changes-cost").textContent = differences(plan, before.solution, plan.solution);
  $("changes-count").textContent = counts.filter(([, list]) => list.length).map(([words, list]) => `${figure(list.length)} ${words}`).join(", ") || "No work has moved";
  const more = lines.length > LISTED ? [`and ${count(lines.length - LISTED, "more change")}`] : [];
  $("changes-list").replaceChildren(...[...lines.slice(0, LISTED), ...more].map((line) => make("li", {}, line)));
  $("changed-key").hidden = !(added.length + moved.length);
  $("undo").onclick = () => location.assign(`#/solutions/${id}`);
  timeline.layer("changed", () => [...added, ...moved].filter(([, step]) => timeline.shows(step)).map(([, step]) => timeline.outline(step, "changed")));
}

/** Between two solutions, or a solution and the verdict on its correction. */
export function differences({ clock, instance }, before, after) {
  const rise = (name) => (after.terms?.[name] ?? after[name] ?? 0) - (before.terms?.[name] ?? before[name] ?? 0);
  const say = (amount, more, less) => (Math.abs(amount) > NOISE ? (amount > 0 ? more : less).replace("…", clock.length(Math.abs(amount))) : "");
  const startedAt = clock.number(before.start_time) || 0;
  const weights = { ...weightsOf(instance ?? {}), changes: 0, penalties: 1 }; // a change's price is no real cost
  const cost = Object.entries(weights).reduce((total, [name, weight]) => total + weight * rise(name), 0);
  const left = after.unassigned ? after.unassigned.length - before.unassigned.length : 0;
  // A required job that is left out costs nothing, which would pass for a saving.
  const isComparable = !after.status || [before, after].every(({ lower_bound: bound }) => bound !== null);
  return [
    say(rise("makespan") - startedAt, "The day ends … later.", "The day ends … sooner.") || "The day ends as before.",
    before.terms && say(rise("travel"), "Driving rises by ….", "Driving falls by …."),
    say(rise("lateness"), "Lateness rises by ….", "Lateness falls by …."),
    left && `${count(Math.abs(left), left > 0 ? "more job" : "fewer job")} left out.`,
    before.terms && isComparable && Math.abs(cost) > NOISE && `Cost ${cost > 0 ? "+" : "−"}${figure(Math.abs(cost))}.`,
  ].filter(Boolean).join(" ");
}
