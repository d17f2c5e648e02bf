// The plans that a job can be booked into: the one on the page, and the other published days that are still to come.
import { callForJson, post } from "../api.js";
import { Clock } from "../clock.js";
import { Day } from "../day/day.js";
import { same, skillsOf } from "../instance.js";
import { Plan } from "../plan/plan.js";
import { replanOf, steadily } from "../steer/updates.js";
import { joined } from "../steer/pending.js";
import { windowsOf } from "./windows.js";

const OTHER_DAYS = 6;

class Target {
  /** `update` says what has happened since the plan was made. */
  constructor(plan, day, update) {
    Object.assign(this, { plan, day, update });
  }

  /** `wish` has the `job` and its `location`. Resolves to the slots, each with its `part` of a replan's update. */
  async slots({ job, location }, hours) {
    const { plan } = this;
    const windows = windowsOf(plan, hours, this.update.now);
    if (!windows.length) return [];
    const part = this.#partFor(job, location);
    const { jobs: [own], ...rest } = part;
    const { slots } = await post(`${plan.path}/slots`, { ...joined(this.update, rest), job: own, windows });
    return slots.map((slot, k) => ({ ...slot, window: windows[k], part: { ...part, jobs: [{ ...own, windows: [windows[k]] }] } }));
  }

  /** Into another day than the page's. Resolves to the address of the answer. */
  book(part) {
    return this.day.replan(replanOf(this.plan, { ...part, now: this.update.now }, steadily));
  }

  /** Another day may have a place of the same name elsewhere, which must stay where it is. */
  #partFor(job, location) {
    const known = this.plan.instance.locations?.find(({ id }) => same(id, job.location));
    const isElsewhere = known && location && ["lat", "lon", "x", "y"].some((axis) => known[axis] !== location[axis]);
    if (!location || (known && !isElsewhere)) return { jobs: [job] };
    const id = isElsewhere ? `${job.location} (${job.id})` : location.id;
    return { jobs: [{ ...job, location: id }], locations: [{ ...location, id }] };
  }
}

export function ownTarget({ plan, day, pending, now }) {
  const update = joined({ steps: day?.waitingSteps(pending) ?? [] }, pending.parts);
  return new Target(plan, day, { ...update, now: Math.max(now ?? 0, plan.now) });
}

export async function otherTargets({ plan, day }) {
  const { items } = await callForJson("/v1/days");
  const isLater = (other) => {
    const clock = new Clock(other);
    return other.name !== day?.name && other.time_unit === plan.clock.unit && clock.date(0) !== plan.clock.date(0) && clock.present < other.makespan;
  };
  const soonest = items.filter(isLater).toSorted((one, other) => Date.parse(one.start_time) - Date.parse(other.start_time)).slice(0, OTHER_DAYS);
  const loaded = await Promise.allSettled(soonest.map(async ({ name }) => {
    const other = await Day.load(name);
    const its = await Plan.load(other.record.solution_id);
    await its.loadInstance();
    const sharesWork = its.instance && skillsOf(its.instance).some((skill) => skillsOf(plan.instance).some((own) => same(own, skill)));
    return sharesWork && new Target(its, other, { now: other.presentIn(its), steps: other.waitingSteps() });
  }));
  return loaded.map(({ value }) => value).filter(Boolean); // a day whose plan was deleted has no slots
}
