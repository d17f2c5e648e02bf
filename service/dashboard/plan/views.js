// A plan's timeline, map and itineraries, which highlight each other.
import { callForJson } from "../api.js";
import { $, button, make } from "../dom.js";
import { same } from "../instance.js";
import { DrawnMap } from "./drawn_map.js";
import { Itineraries } from "./itineraries.js";
import { linkShapes, overtimeShapes, pinShapes, windowShape } from "./marks.js";
import { StreetMap } from "./street_map.js";
import { Timeline } from "./timeline.js";

const MARKS = 200;

export class Views {
  #pointed = null;
  /** What stays highlighted while nothing is pointed at. */
  #resting = null;
  /** Those of the chosen date, or undefined for all. */
  #routes;

  /** With a `crew`, they show that one's day alone. `itineraries` are their options. */
  constructor(plan, signal, { crew, itineraries } = {}) {
    Object.assign(this, { plan, signal, crew });
    $("solution").classList.toggle("one-crew", Boolean(crew));
    $("pointed").textContent = "";
    $("map").replaceWith(make("div", { id: "map" })); // without the last map's handlers
    $("map-card").hidden = plan.solution.routes.every((route) => route.start_location === null) || crew?.routes.length === 0;
    this.itineraries = new Itineraries(plan, crew ? [crew] : itineraries ? plan.crews : [], {
      point: (step) => this.point(step, "itinerary"), stress: (one) => this.#stress(one), ...itineraries,
    });
    const timeline = (this.timeline = new Timeline(plan, signal));
    timeline.layer("changed", () => []); // drawn later, and yet below the rest
    timeline.layer("window", () => []);
    timeline.layer("overtime", () => overtimeShapes(timeline));
    timeline.layer("links", () => linkShapes(timeline));
    timeline.layer("pins", () => pinShapes(timeline));
    timeline.frame.onmousemove = (event) => this.point(timeline.find(event));
    timeline.frame.onmouseleave = () => this.point(null);
    $("overtime-key").hidden = !plan.routes.some(({ overtime }) => overtime);
    this.#offerDates();
    signal.addEventListener("abort", () => delete this.map); // the page stays while the next one loads, but its map is gone
    addEventListener("beforeprint", () => this.itineraries.expand(), { signal });

    let [width, timer] = [innerWidth, 0];
    addEventListener("resize", () => {
      if (innerWidth === width) return;
      clearTimeout(timer);
      [width, timer] = [innerWidth, setTimeout(() => signal.aborted || this.draw(), 200)];
    }, { signal });
  }

  draw() {
    return Promise.all([this.crew || this.timeline.draw(), $("map-card").hidden || this.#drawMap()]);
  }

  rest(step) {
    this.#resting = step;
    this.point(step);
    if (!step) return;
    if (this.#routes && !this.#routes.includes(step.route)) this.#showDate(this.#dateOf(step.route));
    this.itineraries.open(step.route);
  }

  /** `target` is a step, a `{location}`, or null. */
  point(given, origin) {
    const [target, { plan, timeline }] = [given ?? this.#resting, this];
    if (target === this.#pointed || (target && !target.crew && !this.#pointed?.crew && target.location === this.#pointed?.location)) return;
    this.#pointed = target;
    const key = target?.crew ? "job" : "location";
    const steps = target ? plan.steps.filter((step) => same(step[key], target[key])) : [];
    timeline.layer("links", () => linkShapes(timeline, target?.job));
    timeline.layer("window", () => (target?.window ? [windowShape(timeline, target)] : []));
    timeline.layer("pointed", () => steps.filter((step) => timeline.shows(step)).slice(0, MARKS).map((step) => timeline.outline(step, "marked")));
    this.map?.mark(target && String(target.location));
    if (origin !== "itinerary") this.#stress(null);
    this.itineraries.mark(steps, origin !== "itinerary");
    const words = (step) => `${step.crew.id} ${plan.clock.span(step.start, step.end)}`;
    $("pointed").textContent = target ? `${target[key]}: ${steps.slice(0, 6).map(words).join(", ") || "no job here"}` : "";
  }

  #dateOf(route) {
    return this.plan.clock.dayName(route.departure) || `Shift ${route.shift + 1}`;
  }

  #offerDates() {
    const dates = [...new Set(this.plan.routes.toSorted((one, other) => one.departure - other.departure).map((route) => this.#dateOf(route)))];
    const choice = (date) => button(date ?? "All days", () => this.#showDate(date), { ariaPressed: !date, value: date ?? "" });
    $("dates").replaceChildren(...(dates.length > 1 && !this.crew ? [undefined, ...dates].map(choice) : []));
  }

  /** Without a `date`, all. */
  #showDate(date) {
    const routes = (this.#routes = date && this.plan.routes.filter((route) => this.#dateOf(route) === date));
    for (const choice of $("dates").children) choice.ariaPressed = choice.value === (date ?? "");
    this.timeline.limitTo(routes && [Math.min(...routes.map(({ departure }) => departure)), Math.max(...routes.map(({ finish }) => finish))]);
    this.itineraries.showOnly(routes);
    this.map?.showOnly(routes);
  }

  #stress(crew) {
    this.map?.stress(this.crew ?? crew ?? this.#resting?.crew);
  }

  async #drawMap() {
    const frame = $("map");
    try {
      const map = await (this.mapMade ??= this.#makeMap(frame));
      if (this.signal.aborted) return;
      this.map = map;
      this.#stress(null);
      await map.draw();
      if (this.#routes) this.map?.showOnly(this.#routes);
    } catch (problem) {
      if (!this.signal.aborted) frame.replaceChildren(make("p", { className: "muted" }, `The map cannot be shown. ${problem.message}`));
    }
  }

  async #makeMap(frame) {
    const { plan, signal, crew } = this;
    const point = (target) => this.point(target);
    const mayBeOnEarth = !plan.instance || plan.instance.locations?.some(({ lat }) => lat !== undefined);
    const geography = mayBeOnEarth && await callForJson(`${plan.path}/routes.geojson`).catch((problem) => {
      if (problem.status !== 422) throw problem;
    });
    const tiles = geography && await callForJson("/v1/tiles");
    if (signal.aborted) return undefined;
    if (geography) return new StreetMap(plan, frame, point, signal, { features: geography.features, tiles, crew });
    Object.assign(frame, { tabIndex: 0, role: "group", ariaLabel: "Map. Plus and minus zoom; the arrow keys move." });
    return new DrawnMap(plan, frame, point, signal);
  }
}
