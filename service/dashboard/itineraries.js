// The list of stops of each crew and shift. On paper, each starts a page.
import { $, make } from "./dom.js";
import { colour, crewsOf } from "./routes.js";
import { length, when } from "./words.js";

const FIRST_ROWS = 500;

export class Itineraries {
  constructor(solution, point) {
    Object.assign(this, { solution, point, rows: new Map(), hasShifts: solution.routes.some(({ shift }) => shift) });
    const crews = crewsOf(solution);
    const cards = crews.flatMap(({ routes }, machine) => routes.map((route) => this.#card(route, machine)));
    const idle = crews.filter(({ routes }) => !routes.length).map(({ id }) => id);
    if (idle.length) cards.push(make("p", { className: "card muted" }, `Without a job: ${idle.join(", ")}`));
    $("itineraries").replaceChildren(...cards);
  }

  expand() {
    for (const button of $("itineraries").querySelectorAll("button")) button.click();
  }

  mark(visits, reveal) {
    for (const old of $("itineraries").querySelectorAll(".marked")) old.classList.remove("marked");
    for (const row of visits.map(({ step }) => this.rows.get(step)).filter(Boolean)) {
      row.classList.add("marked");
      const list = row.closest(".scrolls");
      if (reveal) list.scrollTop = row.offsetTop - list.clientHeight / 2;
    }
  }

  #card(route, machine) {
    const { solution } = this;
    const swatch = make("span", { className: "swatch" });
    swatch.style.background = colour(machine);
    const totals = ["work", "travel", "wait"].filter((name) => route[name]).map((name) => `${name} ${length(solution, route[name])}`);
    const times = ["Arrive", "Start", "End"].map((name) => make("th", { className: "number" }, name));
    const body = make("tbody", { onkeydown: moveFocus });
    const table = make("table", {}, make("thead", {}, make("tr", {}, make("th", {}, "#"), make("th", {}, "Job"), ...times)), body);
    const more = make("button", { type: "button" }, `Show all ${route.steps.length} stops`);
    const breaks = [...route.breaks];
    const aside = (words, ...moments) => {
      const line = row("", words, ...moments.map((time) => (time === null ? "" : when(solution, time))));
      body.append(Object.assign(line, { className: "aside" }));
    };
    const restUntil = (time) => {
      for (; breaks[0]?.end <= time; breaks.shift()) aside("Break", null, breaks[0].start, breaks[0].end);
    };
    let shown = 0;
    const fill = (end) => {
      for (; shown < Math.min(end, route.steps.length); shown++) {
        restUntil(route.steps[shown].start);
        body.append(this.#row(route, shown));
      }
      if (end < route.steps.length) return;
      restUntil(Infinity);
      const way = route.end_location === route.start_location ? "Back at" : "End at";
      if (route.end_location !== null) aside(`${way} ${route.end_location}`, route.finish, null, null);
      more.remove();
    };
    more.onclick = () => fill(Infinity);
    restUntil(route.departure);
    if (route.start_location !== null) aside(`Leave ${route.start_location}`, null, route.departure, null);
    const name = this.hasShifts ? `${route.machine}, shift ${route.shift + 1}` : String(route.machine);
    const date = route.departure_at ?? solution.start_time;
    const card = make(
      "section", { className: "card itinerary" },
      make("div", { className: "bar" }, swatch, make("h2", {}, name), make("span", { className: "muted" }, totals.join(" · "))),
      make("p", { className: "plan-note" }, [solution.name, date?.slice(0, 10)].filter(Boolean).join(" · ")),
      make("div", { className: "scrolls" }, table, more),
    );
    fill(FIRST_ROWS);
    return card;
  }

  #row(route, position) {
    const step = route.steps[position];
    const skill = (step.skill ?? route.machine) === route.machine ? "" : ` (${step.skill})`;
    const place = step.location === null || String(step.location) === String(step.job) ? "" : ` at ${step.location}`;
    const line = row(position + 1, step.job + place + skill, ...[step.arrival, step.start, step.end].map((time) => when(this.solution, time)));
    if (step.late) line.children[1].append(make("span", { className: "late" }, `, ${length(this.solution, step.late)} late`));
    line.tabIndex = position ? -1 : 0;
    line.onmouseenter = line.onfocus = () => this.point(step, "itinerary");
    this.rows.set(step, line);
    return line;
  }
}

function row(...cells) {
  return make("tr", {}, ...cells.map((cell, k) => make("td", { className: k > 1 ? "number" : "" }, String(cell))));
}

function moveFocus(event) {
  const stops = [...event.currentTarget.querySelectorAll("[tabindex]")];
  const next = stops[stops.indexOf(event.target) + { ArrowDown: 1, ArrowUp: -1 }[event.key]];
  if (!next) return;
  event.preventDefault();
  next.focus();
}
