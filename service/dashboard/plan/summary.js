// A plan's headline, its figures, and the jobs that it leaves out.
import { $, make } from "../dom.js";
import { count, ofCrews, verdict } from "../words.js";

export function showSummary({ solution, clock, crews, steps }) {
  const driven = crews.flatMap(({ routes }) => routes);
  const done = driven.some((route) => route.end_location === null) ? "Done" : "All home";
  const after = clock.onlyDate === null ? "" : `, after ${clock.length(solution.makespan, Math.floor)}`;
  const ending = clock.start ? `by ${clock.when(solution.makespan)}${after}` : `after ${clock.length(solution.makespan)}`;
  $("headline").textContent = driven.length ? `${done} ${ending}` : "No job is planned";
  const depot = solution.depot !== null && `Depot: ${solution.depot}`;
  $("plan-name").textContent = [solution.name, clock.dayName(0), depot].filter(Boolean).join(" · ");
  Object.assign($("badge"), { textContent: verdict(solution), className: `badge ${solution.status}` });

  const late = new Set(steps.filter((step) => step.late).map(({ job }) => job)).size;
  $("figures").textContent = [
    `${count(new Set(steps.map(({ job }) => job)).size, "job")} for ${count(crews.filter((crew) => crew.steps.length).length, "crew")}`,
    solution.terms?.travel && `${clock.length(solution.terms.travel)} of driving`,
    late && `${count(late, "job")} late, by ${clock.length(solution.terms.lateness)}${late > 1 ? " in all" : ""}`,
  ].filter(Boolean).join(" · ");
}

/** `actionsFor` gives a job's buttons. */
export function showLeftOut({ solution: { unassigned } }, actionsFor = () => []) {
  $("left-out").hidden = !unassigned.length;
  $("left-out-count").textContent = `${count(unassigned.length, "job")} left out`;
  $("reasons").replaceChildren(...unassigned.map(({ job, detail }) =>
    make("li", {}, make("strong", {}, String(job)), `: ${ofCrews(detail)} `, ...actionsFor(job))));
}
