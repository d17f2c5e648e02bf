// What a replan changed, what that cost, and the way back.
import { publishAgain } from "../day/publishing.js";
import { $, make } from "../dom.js";
import { same } from "../instance.js";
import { reporting } from "../problems.js";
import { count, figure, money } from "../words.js";
import { Plan, nameOf } from "./plan.js";

const LISTED = 200;

/** The steps that are `added` and `gone`, and as `[old, new]` those that have `moved` to another crew or are `retimed`. */
export function movesBetween(before, plan) {
  const pairs = plan.steps.map((step) => [before.stepOf(step), step]).filter(([old]) => old);
  const startOf = ({ clock }, { start }) => clock.when(start, null); // an edit may have moved the plan's start
  return {
    added: plan.steps.filter((step) => !before.stepOf(step)),
    gone: before.steps.filter((old) => !plan.stepOf(old)),
    moved: pairs.filter(([old, step]) => !same(old.crew.id, step.crew.id)),
    retimed: pairs.filter(([old, step]) => same(old.crew.id, step.crew.id) && startOf(before, old) !== startOf(plan, step)),
  };
}

/** Empty where nothing has moved. */
export function countsOf({ added, gone, moved, retimed }) {
  const lists = Object.entries({ new: added, "no longer planned": gone, "with another crew": moved, "at another time": retimed });
  return lists.filter(([, list]) => list.length).map(([words, list]) => `${figure(list.length)} ${words}`).join(", ");
}

/** With a `day`, only against a plan that its crews have had, and undoing publishes that one again. */
export async function showChanges(plan, timeline, signal, day) {
  const id = plan.solution.previous_id;
  const wasShown = day ? day.record.history.some(({ solution_id: old }) => old === id) : /^[0-9a-f]{32}$/.test(id);
  // An instance may name any earlier plan, and one may be past its retention.
  const before = wasShown && await Plan.load(id).catch(() => null);
  if (signal.aborted) return;
  $("changes").hidden = !before;
  if (!before) return;
  const { clock } = plan;
  const was = ({ start }) => before.clock.when(start, clock.onlyDate);
  const moves = movesBetween(before, plan);
  const { added, gone, moved, retimed } = moves;
  const place = ({ crew, start }) => `${crew.id} at ${clock.when(start)}`;
  const lines = [
    ...added.map((step) => `${nameOf(step)}: new, ${place(step)}`),
    ...gone.map((old) => `${nameOf(old)}: no longer planned`),
    ...moved.map(([old, step]) => `${nameOf(step)}: ${old.crew.id} at ${was(old)} → ${place(step)}`),
    ...retimed.map(([old, step]) => `${nameOf(step)}, ${step.crew.id}: ${was(old)} → ${clock.when(step.start)}`),
  ];
  $("changes-cost").textContent = differences(plan, before.solution, plan.solution);
  $("changes-count").textContent = countsOf(moves) || "No work has moved";
  const more = lines.length > LISTED ? [`and ${count(lines.length - LISTED, "more change")}`] : [];
  $("changes-list").replaceChildren(...[...lines.slice(0, LISTED), ...more].map((line) => make("li", {}, line)));
  $("changed-key").hidden = !(added.length + moved.length);
  $("changes-compare").href = `#/compare/${id}/${plan.solution.id}`;
  $("undo").onclick = reporting(() => (day ? publishAgain(day, id) : location.assign(`#/solutions/${id}`)));
  const changed = [...added, ...moved.map(([, step]) => step)];
  timeline.layer("changed", () => changed.filter((step) => timeline.shows(step)).map((step) => timeline.outline(step, "changed")));
}

/** Between two solutions, or a solution and the verdict on its correction. */
export function differences({ clock }, before, after) {
  const rise = (name) => (after.terms?.[name] ?? after[name] ?? 0) - (before.terms?.[name] ?? before[name] ?? 0);
  const say = (amount, text, more, less) => text(Math.abs(amount)) !== text(0) && (amount > 0 ? more : less).replace("…", text(Math.abs(amount)));
  const time = (length) => clock.roughly(length);
  const startedAt = clock.number(before.start_time) || 0;
  const left = after.unassigned ? after.unassigned.length - before.unassigned.length : 0;
  return [
    say(rise("makespan") - startedAt, time, "The day ends … later.", "The day ends … sooner.") || "The day ends as before.",
    before.terms && say(rise("travel"), time, "Driving rises by ….", "Driving falls by …."),
    say(rise("lateness"), time, "Lateness rises by ….", "Lateness falls by …."),
    say(rise("expenses"), money, "It costs … more.", "It costs … less."),
    left && `${count(Math.abs(left), left > 0 ? "more job" : "fewer job")} left out.`,
  ].filter(Boolean).join(" ");
}
