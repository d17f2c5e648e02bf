// Two plans side by side: their figures, their crews, what they leave out, and their timelines.
import { callForPicture } from "../api.js";
import { $, make, row, showOnly } from "../dom.js";
import { same, weightsOf, without } from "../instance.js";
import { count, figure, money } from "../words.js";
import { countsOf, movesBetween } from "./changes.js";
import { pictureWidth } from "./gestures.js";
import { Plan } from "./plan.js";
import { figuresOf } from "./summary.js";

const ALWAYS = ["Left out", "Driving", "Overtime"];
const LISTED_JOBS = 30;

export async function showComparison(ids, signal) {
  const plans = await Promise.all(ids.map((id) => Plan.load(id)));
  await Promise.all(plans.map((plan) => plan.loadInstance()));
  if (signal.aborted) return;
  showOnly("comparison");
  const moves = movesBetween(...plans);
  $("comparison-moves").textContent = countsOf(moves)
    ? `Work in plan B: ${countsOf(moves)}.`
    : "Both have the same work with the same crews at the same times.";
  $("comparison-figures").replaceChildren(...figureRows(plans));
  $("comparison-crews").replaceChildren(...crewRows(plans));
  $("comparison-plans").replaceChildren(...plans.map((plan, side) => planCard(plan, "AB"[side], plans[1 - side])));
  $("comparison-title").focus();
  await Promise.all(plans.map(async (plan, side) => {
    const frame = $("comparison-plans").querySelectorAll(".picture")[side];
    const picture = await callForPicture(`${plan.path}/gantt.svg?width=${pictureWidth(frame)}`);
    for (const line of picture.querySelectorAll("text.heading, .summary")) line.remove();
    frame.replaceChildren(picture);
  }));
}

function figureRows(plans) {
  const [first, second] = plans.map(figuresOf);
  const ends = plans.map(({ clock, solution }) => (clock.start ? clock.when(solution.makespan) : clock.length(solution.makespan)));
  const { clock } = plans[0];
  const later = plans[1].solution.makespan + (clock.number(plans[1].solution.start_time) || 0) - plans[0].solution.makespan;
  const rows = first.map((one, k) => ({ ...one, other: second[k] }))
    .filter(({ name, value, other, isAlways }) => value || other.value || isAlways || ALWAYS.includes(name))
    .map(({ name, value, other, text, isMoreBetter }) =>
      figureRow(name, text(value), other.text(other.value), difference(other.value - value, text, isMoreBetter)));
  return [...rows, figureRow("The day ends", ...ends, difference(later, (time) => clock.roughly(time) || "none")), ...aimRows(plans)];
}

/** Without rates, the cost is what was aimed for. It can be compared only under the same aim. */
function aimRows(plans) {
  if (plans.some(({ instance, solution }) => !instance || solution.terms?.expenses)) return [];
  const weights = plans.map(({ instance }) => weightsOf(instance));
  if (JSON.stringify(without(weights[0], "changes")) !== JSON.stringify(without(weights[1], "changes"))) return [];
  const costs = plans.map(({ solution: { cost, terms } }, side) => cost - weights[side].changes * (terms?.changes ?? 0));
  const text = (cost) => figure(Math.round(cost * 100) / 100);
  return [figureRow("Cost by the aim’s weights", ...costs.map(text), difference(costs[1] - costs[0], text))];
}

const figureRow = (name, ...cells) => make("tr", {}, make("th", { scope: "row" }, name), ...cells.map((cell) => make("td", { className: "number" }, cell)));

function difference(rise, text, isMoreBetter = false) {
  if (text(Math.abs(rise)) === text(0)) return make("span", { className: "muted" }, "same");
  return make("span", { className: rise > 0 === isMoreBetter ? "better" : "worse" }, `${rise > 0 ? "+" : "−"}${text(Math.abs(rise))}`);
}

function crewRows(plans) {
  const ids = new Set(plans.flatMap(({ crews }) => crews.map(({ id }) => String(id))));
  const words = ({ crews, clock }, id) => {
    const { routes = [], steps } = crews.find((crew) => same(crew.id, id)) ?? {};
    if (!routes.length) return "no jobs";
    const total = (name) => routes.reduce((sum, route) => sum + (route[name] ?? 0), 0);
    const overtime = clock.roughly(total("overtime"));
    const paid = [total("expenses") && money(total("expenses")), overtime && `${overtime} overtime`].filter(Boolean).join(" · ");
    return make("div", {}, `${count(steps.length, "job")}, until ${clock.when(routes.at(-1).finish)} `, make("small", {}, paid));
  };
  return [...ids].map((id) => row("td", id, ...plans.map((plan) => words(plan, id))));
}

function planCard({ solution, clock }, letter, other) {
  const own = solution.unassigned.map(({ job }) => job).filter((job) => !other.solution.unassigned.some((one) => same(one.job, job)));
  const more = own.length > LISTED_JOBS ? `, and ${own.length - LISTED_JOBS} more` : "";
  const title = [solution.name, clock.dayName(0)].filter(Boolean).join(" · ");
  return make(
    "section", { className: "card" },
    make(
      "div", { className: "bar" }, make("h2", {}, `Plan ${letter}`), make("span", { className: "muted" }, title),
      make("a", { href: `#/solutions/${solution.id}`, className: "button" }, `Open ${letter}`),
    ),
    make("div", { className: "picture" }),
    make("p", { className: "failed" }, own.length ? `Left out only here: ${own.slice(0, LISTED_JOBS).join(", ")}${more}` : ""),
  );
}
