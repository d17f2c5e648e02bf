// The corrections and reports that wait for the next replan.
import { keyOf, machinesOf, same, weightsOf } from "../instance.js";
import { nameOf } from "../plan/plan.js";

const MINUTES_PER_CHANGE = 5;

export class Pending extends EventTarget {
  /** By what they are about, in the order of their making. Each has `words`, and a `move` or its `part` of the update. */
  entries = new Map();

  constructor(plan) {
    super();
    this.plan = plan;
  }

  /** Each `{step, crew, start, end, hold}`. It holds the "crew", the "time" or "both". */
  get moves() {
    return [...this.entries.values()].flatMap(({ move }) => move ?? []);
  }

  /** Where a step is, or is to be. */
  placeOf(step) {
    return this.entries.get(`pin ${keyOf(step)}`)?.move ?? { step, crew: step.crew, start: step.start, end: step.end };
  }

  move(step, change) {
    const move = { hold: "both", ...this.placeOf(step), ...change };
    move.end = move.start + step.end - step.start;
    this.#set(`pin ${keyOf(step)}`, { move, words: `Pin ${nameOf(step)} to ${move.crew.id} at ${this.plan.clock.when(move.start)}` });
  }

  unpin(step) {
    this.#set(`pin ${keyOf(step)}`, { unpinned: step, words: `Unpin ${nameOf(step)}` });
  }

  /** `part` has lists of the replan's update. A later report on the same `subject` replaces this one. */
  report(subject, words, part) {
    this.#set(subject, { words, part });
  }

  /** Without a subject, the latest. */
  drop(subject = [...this.entries.keys()].at(-1)) {
    this.entries.delete(subject);
    this.dispatchEvent(new Event("change"));
  }

  forgetMove(step) {
    this.drop(`pin ${keyOf(step)}`);
  }

  /** The instance's pins that are neither moved nor lifted. */
  get keptPins() {
    return (this.plan.instance.pins ?? []).filter((pin) => !this.entries.has(`pin ${keyOf(pin)}`));
  }

  /** The body of the replan. */
  update(now, isSteady) {
    const update = { now, objective: this.#objective(isSteady) };
    for (const { part = {} } of this.entries.values()) {
      for (const [name, list] of Object.entries(part)) update[name] = [...(update[name] ?? []), ...list];
    }
    if ([...this.entries.values()].some(({ part }) => !part)) update.pins = this.#pins(update);
    return update;
  }

  #pins({ cancelled = [], out = [] }) {
    const pins = this.moves.map(({ step: { job, skill }, crew, start, hold }) =>
      ({ job, skill, machine: hold === "time" ? undefined : crew.id, start: hold === "crew" ? undefined : start }));
    // These replace the instance's, so the service no longer drops those of what has gone.
    return [...this.keptPins, ...pins]
      .filter(({ job }) => !cancelled.some((id) => same(id, job)))
      .map((pin) => (out.some((id) => same(id, pin.machine)) ? { ...pin, machine: undefined } : pin))
      .filter(({ machine, start }) => machine !== undefined || start !== undefined);
  }

  #objective(isSteady) {
    const { instance, clock } = this.plan;
    const { makespan, travel, changes } = weightsOf(instance);
    const canChange = instance.skills && machinesOf(instance).length > 1;
    const price = changes || clock.minutes(MINUTES_PER_CHANGE) * (travel || makespan || 1);
    return { ...instance.objective, changes: isSteady && canChange ? price : 0 };
  }

  #set(subject, entry) {
    if (!entry.move || !this.entries.get(subject)?.move) this.entries.delete(subject);
    this.entries.set(subject, entry);
    this.dispatchEvent(new Event("change"));
  }
}
