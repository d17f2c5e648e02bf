// The corrections and reports that wait for the next replan. They outlast a reload of the tab.
import { durationsOf, keyOf, same, skillsOf, topPriority } from "../instance.js";
import { Memory } from "../memory.js";
import { nameOf } from "../plan/plan.js";

const kept = new Memory("sessionStorage", "pending");

export class Pending extends EventTarget {
  /** By what they are about, in the order of their making. Each has `words`, and a `move`, a `pin` or its `part` of the update. */
  entries = new Map();

  /** `scope` names what they are kept for: a day, whichever plan it has, or else the one plan. */
  constructor(plan, scope) {
    super();
    Object.assign(this, { plan, scope });
    this.#restore();
    this.addEventListener("change", () => this.#save());
  }

  /** Each `{step, crew, start, end, hold}`. It holds the "crew", the "time" or "both". */
  get moves() {
    return [...this.entries.values()].flatMap(({ move }) => move ?? []);
  }

  /** Where a step is, or is to be. */
  placeOf(step) {
    return this.entries.get(`pin ${keyOf(step)}`)?.move ?? { step, crew: step.crew, start: step.start, end: step.end };
  }

  /** Work that only changes its crew is free to find its time there, unless the dispatcher has said what is to hold. */
  move(step, change) {
    const move = { ...this.placeOf(step), ...change };
    move.isHoldChosen ||= Boolean(change.hold);
    if (!move.isHoldChosen) move.hold = move.crew !== step.crew && move.start === step.start ? "crew" : "both";
    move.end = move.start + step.end - step.start;
    const [crew, time] = [move.crew.id, this.plan.clock.when(move.start)];
    const held = { both: `${crew} at ${time}`, crew, time }[move.hold];
    this.#set(`pin ${keyOf(step)}`, { move, words: `Pin ${nameOf(step)} to ${held}` });
  }

  unpin(step) {
    this.#set(`pin ${keyOf(step)}`, { words: `Unpin ${nameOf(step)}` });
  }

  /** A job that is left out. A pin alone would not get it in, so it becomes required, and outranks the rest. */
  give({ id: job }, skill, crew) {
    const part = { amend: { jobs: [{ id: job, priority: topPriority(this.plan.instance), penalty: null }] } };
    this.#set(`pin ${keyOf({ job, skill })}`, { pin: { job, skill, machine: crew.id }, part, words: `Give ${job} to ${crew.id}, ahead of other jobs` });
  }

  /** `part` has lists of the replan's update. A later report on the same `subject` replaces this one. */
  report(subject, words, part) {
    this.#set(subject, { words, part });
  }

  runUntil(step, end) {
    const { job, skill } = step;
    this.report(`step ${keyOf(step)}`, `${nameOf(step)} runs until ${this.plan.clock.when(end)}`, { steps: [{ job, skill, end }] });
  }

  /** The time of day as the dispatcher has set it, or undefined. */
  setTime(time) {
    this.time = time;
    this.dispatchEvent(new Event("change"));
  }

  /** Without a subject, the latest. */
  drop(subject = [...this.entries.keys()].at(-1)) {
    this.entries.delete(subject);
    this.dispatchEvent(new Event("change"));
  }

  forgetMove(step) {
    this.drop(`pin ${keyOf(step)}`);
  }

  /** They are forgotten once a replan of this plan shows. One that is cancelled or fails leaves them. */
  markSent() {
    this.#save({ sentWith: this.plan.solution.id });
  }

  /** The instance's pins that are neither moved nor lifted. */
  get keptPins() {
    return this.#holding((this.plan.instance.pins ?? []).filter((pin) => !this.entries.has(`pin ${keyOf(pin)}`)));
  }

  /** The body of the replan, but for its objective and its options. */
  update(now) {
    const moved = this.moves.map(({ step: { job, skill }, crew, start, hold }) =>
      ({ job, skill, machine: hold === "time" ? undefined : crew.id, start: hold === "crew" ? undefined : start }));
    const given = [...this.entries.values()].flatMap(({ pin }) => pin ?? []);
    return { ...this.reports(now), pins: [...this.keptPins, ...this.#holding([...moved, ...given])] };
  }

  /** The part of the replan that says what has happened. */
  reports(now) {
    const reports = { now, ...this.parts };
    // Or the service would take the work to have begun, and pass over its pin.
    const overdue = this.moves.filter(({ step, start, hold }) =>
      step.start < now && (start >= now || hold === "crew") && !this.entries.has(`step ${keyOf(step)}`));
    if (overdue.length) reports.not_begun = [...(reports.not_begun ?? []), ...overdue.map(({ step: { job, skill } }) => ({ job, skill }))];
    const { links } = this.plan.instance;
    if (links && reports.jobs) reports.links = links.filter(({ first, then }) => this.#stays(first) && this.#stays(then));
    return reports;
  }

  get parts() {
    return [...this.entries.values()].reduce((parts, { part = {} }) => joined(parts, part), {});
  }

  /** Whether its job is neither cancelled nor edited to do without it. */
  #stays({ job, skill }) {
    const { jobs = [], cancelled = [] } = this.parts;
    const edited = jobs.findLast(({ id }) => same(id, job));
    return !cancelled.some((id) => same(id, job)) && (!edited || durationsOf(edited, skillsOf(this.plan.instance)).has(String(skill)));
  }

  /** Pins that are sent replace the instance's, so the service no longer drops those of what has gone. */
  #holding(pins) {
    const { out = [] } = this.parts;
    return pins
      .filter((pin) => this.#stays(pin))
      .map((pin) => (out.some((id) => same(id, pin.machine)) ? { ...pin, machine: undefined } : pin))
      .filter(({ machine, start }) => machine !== undefined || start !== undefined);
  }

  #set(subject, entry) {
    if (!entry.move || !this.entries.get(subject)?.move) this.entries.delete(subject);
    this.entries.set(subject, entry);
    this.dispatchEvent(new Event("change"));
  }

  #save(more) {
    const plain = ({ step: { job, skill }, crew, ...move }) => ({ ...move, step: { job, skill }, crew: crew.id });
    const entries = [...this.entries].map(([subject, entry]) => [subject, { ...entry, move: entry.move && plain(entry.move) }]);
    const others = (kept.read() ?? []).filter(({ scope }) => scope !== this.scope);
    kept.write([...others, { scope: this.scope, time: this.time, entries, ...more }]);
  }

  /** The day may have another plan by now, so a move counts only if its work can still be moved. */
  #restore() {
    const { plan } = this;
    const isDone = ({ scope, sentWith }) => sentWith === plan.solution.previous_id || (scope === this.scope && sentWith !== plan.solution.id);
    const open = (kept.read() ?? []).filter((saved) => !(saved.sentWith && isDone(saved)));
    kept.write(open);
    const { time, entries = [] } = open.find(({ scope }) => scope === this.scope) ?? {};
    this.time = time >= plan.now ? time : undefined;
    for (const [subject, { move, ...entry }] of entries) {
      const [step, crew] = move ? [plan.stepOf(move.step), plan.crews.find(({ id }) => same(id, move.crew))] : [];
      if (!move) this.entries.set(subject, entry);
      else if (step && crew && !step.fixed) this.entries.set(subject, { ...entry, move: { ...move, step, crew } });
    }
  }
}

/** Two parts of an update as one. Lists are joined, and of two rows with one id the later's fields win. */
export function joined(one, other) {
  if (Array.isArray(other)) {
    const twinOf = (row, rows) => row.id !== undefined && rows.find(({ id }) => same(id, row.id));
    return [...(one ?? []).filter((row) => !twinOf(row, other)), ...other.map((row) => (twinOf(row, one ?? []) ? { ...twinOf(row, one), ...row } : row))];
  }
  return { ...one, ...Object.fromEntries(Object.entries(other).map(([name, part]) => [name, joined(one?.[name], part)])) };
}
