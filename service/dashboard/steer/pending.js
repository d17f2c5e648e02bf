// The corrections and reports that wait for the next replan.
import { durationsOf, keyOf, machinesOf, same, skillsOf, weightsOf } from "../instance.js";
import { nameOf } from "../plan/plan.js";

const MINUTES_PER_CHANGE = 5;

export class Pending extends EventTarget {
  /** By what they are about, in the order of their making. Each has `words`, and a `move` or its `part` of the update. */
  entries = new Map();

  constructor(plan) {
    super();
    Object.assign(this, { plan, now: plan.now || undefined });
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
    const [crew, time] = [move.crew.id, this.plan.clock.when(move.start)];
    const held = { both: `${crew} at ${time}`, crew, time }[move.hold];
    this.#set(`pin ${keyOf(step)}`, { move, words: `Pin ${nameOf(step)} to ${held}` });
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
    return this.#holding((this.plan.instance.pins ?? []).filter((pin) => !this.entries.has(`pin ${keyOf(pin)}`)));
  }

  /** The body of the replan. */
  update(now, isSteady) {
    const pins = this.moves.map(({ step: { job, skill }, crew, start, hold }) =>
      ({ job, skill, machine: hold === "time" ? undefined : crew.id, start: hold === "crew" ? undefined : start }));
    return { ...this.reports(now), objective: this.#objective(isSteady), pins: [...this.keptPins, ...this.#holding(pins)] };
  }

  /** The part of the replan that says what has happened. */
  reports(now) {
    const reports = { now, ...this.#parts };
    // Or the service would take the work to have begun, and pass over its pin.
    const overdue = this.moves.filter(({ step, start, hold }) =>
      step.start < now && (start >= now || hold === "crew") && !this.entries.has(`step ${keyOf(step)}`));
    if (overdue.length) reports.not_begun = [...(reports.not_begun ?? []), ...overdue.map(({ step: { job, skill } }) => ({ job, skill }))];
    const { links } = this.plan.instance;
    if (links && reports.jobs) reports.links = links.filter(({ first, then }) => this.#stays(first) && this.#stays(then));
    return reports;
  }

  get #parts() {
    const parts = {};
    for (const { part = {} } of this.entries.values()) {
      for (const [name, list] of Object.entries(part)) parts[name] = [...(parts[name] ?? []), ...list];
    }
    return parts;
  }

  /** Whether its job is neither cancelled nor edited to do without it. */
  #stays({ job, skill }) {
    const { jobs, cancelled } = this.entries.get(`job ${job}`)?.part ?? {};
    return !cancelled && (!jobs || durationsOf(jobs[0], skillsOf(this.plan.instance)).has(String(skill)));
  }

  /** Pins that are sent replace the instance's, so the service no longer drops those of what has gone. */
  #holding(pins) {
    const { out = [] } = this.#parts;
    return pins
      .filter((pin) => this.#stays(pin))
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
