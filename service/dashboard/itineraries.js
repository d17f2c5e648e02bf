// Each crew's list of stops. On paper, each starts a page.
import { $, make } from "./dom.js";
import { length, when } from "./words.js";

const FIRST_ROWS = 500;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"]; // as in the pictures

export class Itineraries {
  constructor(solution, point) {
    Object.assign(this, { solution, point, rows: new Map() });
    $("itineraries").replaceChildren(...solution.routes.map((route, machine) => this.#card(route, machine)));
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
    swatch.style.background = COLOURS[machine % COLOURS.length];
    const totals = ["work", "travel", "wait"].filter((name) => route[name]).map((name) => `${name} ${length(solution, route[name])}`);
    const times = ["Arrive", "Start", "End"].map((name) => make("th", { className: "number" }, name));
    const body = make("tbody", { onkeydown: moveFocus });
    const table = make("table", {}, make("thead", {}, make("tr", {}, make("th", {}, "#"), make("th", {}, "Job"), ...times)), body);
    const more = make("button", { type: "button" }, `Show all ${route.steps.length} stops`);
    const fill = (end) => {
      for (let k = body.children.length; k < Math.min(end, route.steps.length); k++) body.append(this.#row(route.steps[k], k));
      if (end < route.steps.length) return;
      if (solution.depot !== null) body.append(row("", `Back at ${solution.depot}`, when(solution, route.finish), "", ""));
      more.remove();
    };
    more.onclick = () => fill(Infinity);
    const leaving = solution.depot === null ? "" : `Leave ${solution.depot} at ${when(solution, 0)}.`;
    const card = make(
      "section", { className: "card itinerary" },
      make("div", { className: "bar" }, swatch, make("h2", {}, String(route.machine)), make("span", { className: "muted" }, totals.join(" · "))),
      make("p", { className: "plan-note" }, [solution.name, solution.start_time?.slice(0, 10), leaving].filter(Boolean).join(" · ")),
      make("div", { className: "scrolls" }, table, more),
    );
    fill(FIRST_ROWS);
    return card;
  }

  #row(step, position) {
    const place = step.location === null || String(step.location) === String(step.job) ? "" : ` at ${step.location}`;
    const line = row(position + 1, step.job + place, ...[step.arrival, step.start, step.end].map((time) => when(this.solution, time)));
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
  const next = { ArrowDown: event.target.nextElementSibling, ArrowUp: event.target.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.focus();
}
