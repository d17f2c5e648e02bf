// A published day, as the service has it. It fires "change" when a look finds something new.
import { Problem, call, callIfChanged, dayPath, submit } from "../api.js";
import { keyOf } from "../instance.js";

export const dayAddress = (name) => `#/days/${encodeURIComponent(name)}`;

export class Day extends EventTarget {
  static async load(name) {
    const day = Object.assign(new Day(), { name, path: dayPath(name), address: dayAddress(name) });
    await day.refresh();
    return Object.assign(day, { shownId: day.record.solution_id });
  }

  async refresh() {
    const answer = await callIfChanged(this.path, this.tag);
    if (!answer) return;
    [this.record, this.tag] = [answer.content, answer.tag];
    this.dispatchEvent(new Event("change"));
  }

  /** Whether another plan has taken the place of the one that was loaded, or is about to. */
  get isOutdated() {
    return this.record.solution_id !== this.shownId || this.record.task_id !== null;
  }

  /** The crews' reports by `keyOf` their work, whether or not the plan has taken them in. */
  get reports() {
    return new Map([...this.record.applied_reports, ...this.record.reports].map((report) => [keyOf(report), report]));
  }

  /** The waiting reports as the `steps` of an update, but for work on which the dispatcher has something `pending`. */
  waitingSteps(pending) {
    const steps = this.record.reports.map(({ job, skill, machine, start, end }) => ({ job, skill, machine, start, end }));
    return steps.filter((step) => !pending?.entries.has(`step ${keyOf(step)}`));
  }

  /** The time of day in its plan: by the clock while that is under way, and otherwise by the latest report. */
  presentIn(plan) {
    const { clock } = plan;
    const times = plan.isToday ? [clock.present] : this.record.reports.flatMap(({ start, end }) => [start, end]).map((time) => clock.number(time) ?? 0);
    return Math.max(plan.now, ...times);
  }

  replan(update) {
    return this.#unlessOutdated((headers) => submit(`${this.path}/replan`, JSON.stringify(update), headers));
  }

  publish(solutionId) {
    return this.#unlessOutdated((headers) => call(this.path, { method: "PUT", body: JSON.stringify({ solution_id: solutionId }), headers }));
  }

  /** A report changes the day's tag too, and is no reason to give up. Another dispatcher's plan is. */
  async #unlessOutdated(send) {
    for (;;) {
      if (this.isOutdated) throw new Problem(`Somebody else has just changed the plan of ${this.name}. Look at it, and try again.`);
      const { tag } = this;
      try {
        return await send({ "If-Match": tag });
      } catch (problem) {
        if (problem.status !== 412) throw problem;
        await this.refresh();
        if (this.tag === tag) throw problem;
      }
    }
  }
}
