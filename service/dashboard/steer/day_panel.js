// What happens to the day as a whole: its time, an urgent job, a crew that is held up or drops out.
import { $, button, make, option } from "../dom.js";
import { jobsOf, same } from "../instance.js";
import { editJob } from "../prepare/job_form.js";
import { timeOfDay } from "./work_panel.js";

export function showDay(desk) {
  const { plan, pending } = desk;
  const { clock } = plan;
  showNow(desk);
  $("urgent").onclick = () => reportJob(desk);

  const crews = make("select", {}, ...plan.crews.map((crew) => option(crew.position, crew.id)));
  const untilField = () => timeOfDay(plan, "Held up until", undefined, desk.now);
  let until = untilField();
  $("now").onchange = () => until.input.value || until.node.replaceWith((until = untilField()).node); // for its date
  const onCrew = (report) => () => report(plan.crews[crews.selectedIndex].id);
  const takeOut = onCrew((id) => pending.report(`crew ${id}`, `${id} takes no more work`, { out: [id] }));
  const holdUp = desk.oncePresent((now) => onCrew((id) => {
    const at = clock.number(until.read());
    if (at >= now) pending.report(`crew ${id}`, `${id} is held up until ${clock.when(at)}`, { machines: [{ id, at }] });
    else desk.complain(until.input, "Give a time from now on.");
  })());
  $("crew-report").replaceChildren(
    make("div", { className: "line" }, make("label", {}, "A crew in trouble", crews), button("Take it out", takeOut)),
    make("div", { className: "line" }, until.node, button("Hold it up", holdUp)),
  );
}

function showNow(desk) {
  const { plan } = desk;
  const field = (desk.nowField = timeOfDay(plan, "The time now", desk.now));
  field.node.onchange = () => desk.setNow(plan.clock.number(field.read()));
  const real = () => plan.clock.at(Math.floor(Date.now() / 60_000) * 60_000);
  const useClock = () => {
    desk.setNow(real());
    showNow(desk);
  };
  const isToday = real() >= plan.now && (real() <= plan.solution.makespan || plan.clock.date(real()) === plan.clock.onlyDate);
  $("now").replaceChildren(field.node, ...(isToday ? [button("Use the clock", useClock)] : []));
}

/** Asks for a new job, or for changes to the one with this id. */
export async function reportJob({ plan, pending, now }, id) {
  const day = withReportedJobs(plan.day, pending);
  const position = id === undefined ? day.jobs.length : day.jobs.findIndex((job) => same(job.id, id));
  const edited = await editJob(day, position, { fresh: { due: now ?? 0 }, isPlanned: true });
  if (!edited) return;
  const job = edited.jobs[position];
  const locations = (edited.locations ?? []).filter((one) => same(one.id, job.location));
  const part = { jobs: [job], ...(locations.length && { locations }) };
  pending.report(`job ${job.id}`, id === undefined ? `Add the job ${job.id}` : `Change the job ${job.id}`, part);
}

function withReportedJobs(day, pending) {
  const parts = [...pending.entries.values()].map(({ part }) => part ?? {});
  const merged = (rows, name) => [...new Map([...rows, ...parts.flatMap((part) => part[name] ?? [])].map((one) => [String(one.id), one])).values()];
  return { ...day, jobs: merged(jobsOf(day), "jobs"), locations: day.locations && merged(day.locations, "locations") };
}
