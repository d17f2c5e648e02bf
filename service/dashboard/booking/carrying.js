// Carrying a job that is left out to another day: one that is published, or one that is still to be planned.
import { $, button, make } from "../dom.js";
import { durationsOf, same, skillsOf, without } from "../instance.js";
import { Plan } from "../plan/plan.js";
import { withStart } from "../prepare/edits.js";
import { openInstance } from "../prepare/source.js";
import { reportingIn } from "../problems.js";
import { Booking } from "./booking.js";
import { nextStart } from "./windows.js";

/** The job keeps all but its windows and its due time. */
export function askToCarry(desk, leftOut) {
  const { plan } = desk;
  const durations = Object.fromEntries(durationsOf(leftOut, skillsOf(plan.instance))); // another day may list its skills otherwise
  const job = { ...without(leftOut, "windows", "due"), durations };
  const location = plan.instance.locations?.find(({ id }) => same(id, job.location));
  const booking = new Booking(desk, () => ({ job, location }), job.id);
  const planNext = reportingIn($("booking-fault"), async () => {
    const instance = await nextDayWithLeftOut(desk);
    $("booking-dialog").close();
    openInstance(instance);
  });
  $("booking-wish").replaceChildren(make(
    "div", { className: "stack" },
    make("p", {}, "Choose a window on another published day, or another window on this one. Then tell the customer."),
    ...(plan.clock.start ? [
      make("p", { className: "muted" }, "Is the next day not planned yet? Start it with the same crews and all the jobs that are left out here."),
      make("div", { className: "actions" }, button("Start the next day", planNext)),
    ] : []),
  ));
  booking.open(`Carry ${job.id} to another day`);
}

/** The crews are those of the day's first plan, before any fell sick or stayed longer. */
async function nextDayWithLeftOut({ plan, day }) {
  const first = day ? await Plan.load(day.record.history[0].solution_id).catch(() => plan) : plan;
  await first.loadInstance();
  const { links, shipments, ...instance } = without(plan.editable, "name", "progress", "previous", "pins", "groups", "warnings");
  const isCarried = (id) => plan.solution.unassigned.some(({ job }) => same(job, id));
  const carried = {
    ...instance, machines: first.instance?.machines ?? instance.machines, jobs: instance.jobs.filter(({ id }, k) => isCarried(id ?? k)),
    links: links?.filter((link) => isCarried(link.first.job) && isCarried(link.then.job)),
    shipments: shipments?.filter(({ from, to }) => isCarried(from) && isCarried(to)),
  };
  return withStart(carried, nextStart(plan));
}
