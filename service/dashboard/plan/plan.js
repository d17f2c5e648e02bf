// A solution as the views need it: a row and a colour for each crew, with all its shifts.
import { call, callForJson, readJson } from "../api.js";
import { Clock } from "../clock.js";
import { isUnderWay, keyOf, without, withoutNulls } from "../instance.js";
import { figure } from "../words.js";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"];
const INSTANCE_BYTES = 30e6; // past this, or the operations of a working day, a plan is only shown
const DAY_OPERATIONS = 10_000;

const colour = (position) => COLOURS[position] ?? `hsl(${(position * 137.5) % 360} 62% ${34 + 10 * (position % 3)}%)`;

export class Plan {
  static async load(id) {
    return new Plan(await callForJson(`/v1/solutions/${id}`));
  }

  constructor(stored) {
    // Solutions of format 1 lack the fields of a working day.
    const plain = { shift: 0, departure: 0, start_location: stored.depot, end_location: stored.depot, breaks: [] };
    const routes = stored.routes.map((route) => ({ ...plain, ...route }));
    this.solution = { cost: stored.makespan, unassigned: [], ...stored, routes };
    this.path = `/v1/solutions/${stored.id}`;
    this.clock = new Clock(stored);
    /** Each `{id, position, colour, routes, steps}`, without its idle routes. Each step gains its `crew` and `route`. */
    this.crews = [...Map.groupBy(routes, ({ machine }) => machine)].map(([id, own], position) => {
      const crew = { id, position, colour: colour(position), routes: own.filter(({ steps }) => steps.length) };
      crew.steps = own.flatMap((route) => route.steps.map((step) => Object.assign(step, { skill: step.skill ?? id, crew, route })));
      return crew;
    });
    this.routes = this.crews.flatMap((crew) => crew.routes);
    this.steps = this.crews.flatMap(({ steps }) => steps);
  }

  /** It stays undefined where it is too large to work on in a browser, or is not stored. */
  async loadInstance() {
    if (this.steps.length > DAY_OPERATIONS) return;
    const response = await call(`${this.path}/instance`).catch((problem) => {
      if (problem.status !== 404) throw problem;
    });
    if (!response) return;
    if (response.headers.get("Content-Length") > INSTANCE_BYTES) await response.body.cancel();
    else this.instance = withoutNulls(await readJson(response));
  }

  /** The instance to edit. Where it goes on from an earlier plan, that is now this one, and changes to it cost nothing. */
  get editable() {
    if (!this.instance.previous) return this.instance;
    const routes = this.routes.map(({ machine, shift, steps }) =>
      ({ machine, shift, steps: steps.map(({ job, skill, start }) => ({ job, skill, start })) }));
    const objective = without(this.instance.objective ?? {}, "changes");
    return { ...this.instance, objective, previous: { id: this.solution.id, routes } };
  }

  /** The step of a `{job, skill}`, if it is planned. */
  stepOf(operation) {
    this.byKey ??= new Map(this.steps.map((step) => [keyOf(step), step]));
    return this.byKey.get(keyOf(operation));
  }

  /** `round` is Math.floor or Math.ceil where the length is a promise. */
  distance(length, round = Math.round) {
    const { distance_unit: unit } = this.solution;
    return unit ? `${figure(round(Number((length * 10).toPrecision(12))) / 10)}\u00a0${unit}` : figure(length, round);
  }

  /** When the last replan was, or 0. */
  get now() {
    return this.clock.number(this.instance?.progress?.now) ?? 0;
  }

  /** Whether the reader's clock is within the plan, or later on its last date. */
  get isToday() {
    const { clock, solution: { makespan } } = this;
    return clock.present >= 0 && (clock.present <= makespan || clock.date(clock.present) === clock.date(makespan));
  }

  get isUnderWay() {
    return isUnderWay(this.instance ?? {});
  }

  /** The instance as a working day, which an open shop becomes with the depot that its plan chose. */
  get workingDay() {
    const { depot } = this.solution;
    return { order: [], ...this.instance, depot, options: { time_limit: this.instance.options?.time_limit } };
  }
}

/** The job, with the skill where that says more than the crew does. */
export const nameOf = ({ job, skill, crew }) => (skill === crew?.id ? String(job) : `${job} (${skill})`);
