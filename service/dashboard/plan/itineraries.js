// The list of stops of each crew and shift. On paper, each starts a page.
import { addressOf, detailList } from "../details.js";
import { $, button, chip, make, row } from "../dom.js";
import { byGoods, machinesOf, same } from "../instance.js";
import { amount, count, money } from "../words.js";
import { nameOf } from "./plan.js";

const FIRST_ROWS = 500;
const OPEN_CARDS = 4; // where there are more, they start folded

export class Itineraries {
  #rows = new Map();
  #cards = new Map();

  /** `hooks` are point(step) and stress(crew), and may be choose(step) and addressOf(crew). */
  constructor(plan, crews, hooks) {
    Object.assign(this, { plan, clock: plan.clock, solution: plan.solution, hooks });
    this.capacities = new Map(plan.instance ? machinesOf(plan.instance).map(({ id, capacity }) => [String(id), capacity]) : []);
    this.hasShifts = plan.solution.routes.some(({ shift }) => shift);
    const isOpen = crews.length === 1 || crews.flatMap(({ routes }) => routes).length <= OPEN_CARDS;
    const cards = crews.flatMap((crew) => crew.routes.map((route) => this.#card(crew, route, isOpen)));
    const idle = crews.filter(({ routes }) => !routes.length).map(({ id }) => id);
    if (idle.length) cards.push(make("p", { className: "card muted" }, `Without a job: ${idle.join(", ")}`));
    $("itineraries").replaceChildren(...cards);
    $("itineraries").scrollTop = 0;
  }

  expand() {
    for (const card of this.#cards.values()) card.open = true;
    for (const more of $("itineraries").querySelectorAll(".more")) more.click();
  }

  /** Without `routes`, all. */
  showOnly(routes) {
    for (const [route, card] of this.#cards) card.hidden = Boolean(routes) && !routes.includes(route);
    for (const route of routes?.length <= OPEN_CARDS ? routes : []) this.#cards.get(route)?.toggleAttribute("open", true);
  }

  open(route) {
    const [card, list] = [this.#cards.get(route), $("itineraries")];
    card.open = true;
    list.scrollTop = card.offsetTop - list.offsetTop;
  }

  mark(steps, reveal) {
    for (const old of $("itineraries").querySelectorAll(".marked")) old.classList.remove("marked");
    for (const line of steps.map((step) => this.#rows.get(step)).filter(Boolean)) {
      line.classList.add("marked");
      const list = line.closest(".scrolls");
      if (reveal) list.scrollTop = line.offsetTop - list.clientHeight / 2;
    }
  }

  #card(crew, route, open) {
    const { clock, hooks } = this;
    const swatch = make("span", { className: "swatch" });
    swatch.style.background = crew.colour;
    const day = this.hasShifts && (clock.dayName(route.departure) || `shift ${route.shift + 1}`);
    const hours = clock.span(route.departure, route.finish, clock.date(route.departure));
    const overtime = clock.roughly(route.overtime ?? 0);
    const brief = [`${hours} · ${count(route.steps.length, "job")}`, make("span", { className: "money" }, route.expenses ? ` · ${money(route.expenses)}` : "")];
    const link = hooks.addressOf ? [make("a", { href: hooks.addressOf(crew), ariaLabel: `Hand out the day of ${crew.id}` }, "Hand out")] : [];
    const card = make(
      "details", { className: "card itinerary", open, onmouseenter: () => hooks.stress(crew), onmouseleave: () => hooks.stress(null) },
      make(
        "summary", {}, swatch, make("h2", {}, day ? `${crew.id}, ${day}` : String(crew.id)),
        ...(overtime ? [chip(`+${overtime}`)] : []), make("span", { className: "muted" }, ...brief),
      ),
      make("p", { className: "plan-note" }, [this.solution.name, clock.date(route.departure)].filter(Boolean).join(" · ")),
      make("div", { className: "scrolls" }, ...this.#table(route)),
      make("div", { className: "bar" }, make("small", {}, this.#totals(route).join(" · ")), ...link),
    );
    this.#cards.set(route, card);
    return card;
  }

  #totals(route) {
    const { plan, clock } = this;
    const times = Object.entries({ work: "work", travel: "driving", setup: "parking", wait: "waiting", overtime: "overtime" })
      .filter(([name]) => clock.roughly(route[name] ?? 0)).map(([name, words]) => `${words} ${clock.roughly(route[name])}`);
    const capacity = this.capacities.get(String(route.machine));
    return [...times, route.distance && plan.distance(route.distance), route.load !== undefined && capacity && `capacity ${amount(capacity)}`].filter(Boolean);
  }

  #table(route) {
    const when = (time) => (time === null ? "" : this.clock.when(time, this.clock.date(route.departure)));
    const body = make("tbody", { onkeydown: moveFocus });
    const more = button(`Show all ${route.steps.length} stops`, () => fill(Infinity), { className: "more" });
    const breaks = [...route.breaks];
    const aside = (words, ...moments) => body.appendChild(Object.assign(row("td", "", words, ...moments.map(when)), { className: "aside" }));
    const restUntil = (time) => {
      for (; breaks[0]?.end <= time; breaks.shift()) aside("Break", null, breaks[0].start, breaks[0].end);
    };
    let shown = 0;
    const fill = (end) => {
      for (; shown < Math.min(end, route.steps.length); shown++) {
        restUntil(route.steps[shown].start);
        body.append(this.#row(route.steps[shown], shown, when));
      }
      more.hidden = end >= route.steps.length;
      if (!more.hidden) return;
      restUntil(Infinity);
      const way = route.end_location === route.start_location ? "Back at" : "End at";
      if (route.end_location !== null) aside(`${way} ${route.end_location}`, route.finish, null, null);
      more.onclick = null;
    };
    restUntil(route.departure);
    if (route.start_location !== null) aside(`Leave ${route.start_location}`, null, route.departure, null).children[1].append(...this.#load(route, route.load));
    fill(FIRST_ROWS);
    return [make("table", {}, make("thead", {}, row("th", "#", "Job", "Arrive", "Start", "End")), body), more];
  }

  /** What is on board, with a gauge of how full that makes the crew's van. */
  #load(route, load) {
    if (load === undefined) return [];
    const capacity = this.capacities.get(String(route.machine));
    const shares = Object.entries(byGoods(capacity)).filter(([, most]) => most).map(([name, most]) => (byGoods(load)[name] ?? 0) / most);
    const gauge = shares.length ? [make("meter", { value: Math.max(...shares), ariaLabel: "Share of the capacity" })] : [];
    return [make("small", { className: "load" }, ...gauge, `${amount(load)} on board`)];
  }

  #row(step, position, when) {
    const address = addressOf(step.details);
    const place = address || step.location === null || same(step.location, step.job) ? "" : ` at ${step.location}`;
    const line = row("td", String(position + 1), nameOf(step) + place, ...[step.arrival, step.start, step.end].map(when));
    if (step.late) line.children[1].append(make("span", { className: "late" }, `, ${this.clock.length(step.late)} late`));
    if (step.details) line.children[1].append(make("small", { className: "address" }, address), detailList(step.details));
    line.children[1].append(...this.#load(step.route, step.load));
    line.classList.toggle("begun", Boolean(step.fixed));
    line.tabIndex = position ? -1 : 0;
    line.onmouseenter = line.onfocus = () => this.hooks.point(step);
    line.onclick = () => this.hooks.choose?.(step);
    this.#rows.set(step, line);
    return line;
  }
}

function moveFocus(event) {
  if (event.key === "Enter") return event.target.click();
  const stops = [...event.currentTarget.querySelectorAll("[tabindex]")];
  const next = stops[stops.indexOf(event.target) + { ArrowDown: 1, ArrowUp: -1 }[event.key]];
  if (!next) return;
  event.preventDefault();
  next.focus();
}
