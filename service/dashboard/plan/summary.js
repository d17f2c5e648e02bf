// A plan's headline, its figures, and the jobs that it leaves out.
import { addressOf } from "../details.js";
import { $, make } from "../dom.js";
import { count, figure, money, ofCrews } from "../words.js";
import { badgeOf } from "./proof.js";

const GENERAL_ADVICE = / Try [^'".]*\.$/; // which a remedy makes idle

export function showSummary(plan) {
  const { solution, clock, routes } = plan;
  const done = routes.some((route) => route.end_location === null) ? "Done" : "All home";
  const after = clock.onlyDate === null ? "" : `, after ${clock.length(solution.makespan, Math.floor)}`;
  const ending = clock.start ? `by ${clock.when(solution.makespan)}${after}` : `after ${clock.length(solution.makespan)}`;
  $("headline").textContent = routes.length ? `${done} ${ending}` : "No job is planned";
  const depot = solution.depot !== null && `Depot: ${solution.depot}`;
  $("plan-name").textContent = [solution.name, clock.dayName(0), depot].filter(Boolean).join(" · ");
  const [words, tone] = badgeOf(plan);
  Object.assign($("badge"), { textContent: words, className: `badge ${tone}` });
  $("figures").replaceChildren(...figuresOf(plan).filter(({ value, isAlways }) => value || isAlways).map(({ name, value, text, isBad }) =>
    make("div", { className: isBad ? "bad" : "" }, make("dt", {}, name), make("dd", {}, text(value)))));
}

/** Each `{name, value, text}`, where `text` puts such a value, or a difference of two, into words. */
export function figuresOf(plan) {
  const { solution: { terms, unassigned }, clock, crews, routes, steps } = plan;
  const total = (name) => routes.reduce((sum, route) => sum + (route[name] ?? 0), 0);
  const jobs = (some) => new Set(some.map(({ job }) => job)).size;
  const time = (length) => clock.roughly(length) || "none";
  return [
    { name: "Jobs", value: jobs(steps), text: figure, isAlways: true, isMoreBetter: true },
    { name: "Left out", value: unassigned.length, text: figure, isBad: true },
    { name: "Crews", value: crews.filter((crew) => crew.steps.length).length, text: figure, isAlways: true },
    { name: "Cost", value: terms?.expenses ?? 0, text: money },
    { name: "Driving", value: terms?.travel ?? total("travel"), text: time },
    { name: "Distance", value: terms?.distance ?? 0, text: (length) => plan.distance(length) },
    { name: "Overtime", value: total("overtime"), text: time },
    { name: "Late jobs", value: jobs(steps.filter((step) => step.late)), text: figure, isBad: true },
    { name: "Lateness", value: terms?.lateness ?? 0, text: time, isBad: true },
  ];
}

/** `cardOf` adds to a job's card what can be done about it. */
export function showLeftOut({ solution: { unassigned } }, cardOf = (card) => card) {
  $("left-out").hidden = !unassigned.length;
  $("left-out-count").textContent = `${count(unassigned.length, "job")} left out`;
  $("reasons").replaceChildren(...unassigned.map((entry, position) => cardOf(make(
    "li", { id: `left-out-${position}`, tabIndex: -1 },
    make("div", { className: "subject" }, make("strong", {}, String(entry.job)), " ", make("small", {}, addressOf(entry.details))),
    make("p", { className: "muted" }, ofCrews(entry.remedies?.length ? entry.detail.replace(GENERAL_ADVICE, "") : entry.detail)),
  ), entry)));
}
