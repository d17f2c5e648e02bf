// What happens to the day as a whole: its time, an urgent job, a crew that is held up, drops out or joins.
import { $, button, make, option } from "../dom.js";
import { jobsOf, machinesOf, same, topPriority } from "../instance.js";
import { editCrew } from "../prepare/crew_form.js";
import { editJob } from "../prepare/job_form.js";
import { timeOfDay } from "./work_panel.js";

export function showDay(desk) {
  const { plan, pending } = desk;
  const { clock } = plan;
  $("now").replaceChildren();
  showNow(desk);
  $("urgent").onclick = () => reportJob(desk);

  const crews = make("select", {}, ...plan.crews.map((crew) => option(crew.position, crew.id)));
  const untilField = () => timeOfDay(plan, "Held up until", undefined, desk.now);
  let until = untilField();
  $("now").onchange = () => until.input.value || until.node.replaceWith((until = untilField()).node); // for its date
  const chosen = () => plan.crews[crews.selectedIndex].id;
  const takeOut = () => pending.report(`crew ${chosen()}`, `${chosen()} takes no more work`, { out: [chosen()] });
  const holdUp = () => {
    const at = clock.number(until.read());
    if (at >= (desk.now ?? 0)) pending.report(`crew ${chosen()}`, `${chosen()} is held up until ${clock.when(at)}`, { machines: [{ id: chosen(), at }] });
    else desk.complain(until.input, "Give a time from now on.");
  };
  const roster = plan.instance.skills ? [button("Edit the crew", () => reportCrew(desk, chosen())), button("Add a crew", () => reportCrew(desk))] : [];
  $("crew-report").replaceChildren(
    make("div", { className: "line" }, make("label", {}, "A crew in trouble", crews), button("Take it out", takeOut)),
    make("div", { className: "line" }, until.node, button("Hold it up", holdUp)),
    make("div", { className: "actions" }, ...roster),
  );
}

/** A field that is being typed in is left alone. */
export function showNow(desk) {
  const { plan, pending, day } = desk;
  if (document.activeElement.matches("#now input")) return;
  const field = (desk.nowField = timeOfDay(plan, "The time now", desk.now));
  const setTime = (time) => pending.setTime(time === undefined ? undefined : Math.max(0, time));
  field.node.onchange = () => {
    setTime(plan.clock.number(field.read()));
    clockButton.hidden = !plan.isToday;
  };
  const clockButton = button("Use the clock", () => {
    setTime(day ? undefined : plan.clock.present); // a published day goes on following it
    showNow(desk);
    desk.nowField.input.focus();
  }, { hidden: !plan.isToday || Boolean(day && pending.time === undefined) });
  $("now").replaceChildren(field.node, clockButton);
}

/** Asks for an urgent job, or for changes to the one with this id. */
export async function reportJob({ plan, pending, now }, id) {
  const day = withPendingEdits(plan.workingDay, pending);
  const position = id === undefined ? day.jobs.length : day.jobs.findIndex((job) => same(job.id, id));
  const edited = await editJob(day, position, { fresh: { due: now ?? 0, priority: topPriority(day) }, isPlanned: true, title: "An urgent job" });
  if (!edited) return;
  const job = edited.jobs[position];
  pending.report(`job ${job.id}`, `${id === undefined ? "Add" : "Change"} the job ${job.id}`, { jobs: [job], ...placesIn(edited, job.location) });
}

/** Asks for a new crew, or for changes to the one with this id. */
async function reportCrew({ plan, pending }, id) {
  const day = withPendingEdits(plan.workingDay, pending);
  const position = id === undefined ? day.machines.length : day.machines.findIndex((machine) => same(machine.id, id));
  const edited = await editCrew(day, position, { isPlanned: true });
  if (!edited) return;
  const crew = edited.machines[position];
  const part = { crews: [crew], ...placesIn(edited, crew.start_location, crew.end_location) };
  pending.report(`roster ${crew.id}`, `${id === undefined ? "Add" : "Change"} the crew ${crew.id}`, part);
}

function placesIn({ locations = [] }, ...ids) {
  const named = locations.filter((place) => ids.some((id) => id !== undefined && same(id, place.id)));
  return named.length ? { locations: named } : {};
}

function withPendingEdits(day, { parts }) {
  const merged = (rows, edited = []) => [...new Map([...rows, ...edited].map((one) => [String(one.id), one])).values()];
  return {
    ...day, jobs: merged(jobsOf(day), parts.jobs), machines: merged(machinesOf(day), parts.crews),
    locations: day.locations && merged(day.locations, parts.locations),
  };
}
