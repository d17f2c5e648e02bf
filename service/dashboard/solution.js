// A solution: its summary, and the three views that highlight each other.
import { callForJson, download } from "./api.js";
import { $, make, showOnly } from "./dom.js";
import { Itineraries } from "./itineraries.js";
import { RouteMap } from "./map.js";
import { clearProblem, reporting } from "./problems.js";
import { crewsOf, withDefaults } from "./routes.js";
import { Timeline } from "./timeline.js";
import { costs, count, length, proof, verdict, when } from "./words.js";

export async function showSolution(id, signal) {
  const solution = withDefaults(await callForJson(`/v1/solutions/${id}`));
  if (signal.aborted) return;
  showOnly("solution");
  showSummary(solution);
  attachActions(solution);

  const crews = crewsOf(solution);
  let pointed = null;
  // `target` is a step, a {location}, or null.
  const point = (target, origin) => {
    const key = target?.job === undefined ? "location" : "job";
    const name = target && `${key} ${target[key]}`;
    if (name === pointed) return;
    pointed = name;
    const isMeant = (step) => target && String(step[key]) === String(target[key]);
    const visits = crews.flatMap(({ steps }, machine) => steps.filter(isMeant).map((step) => ({ machine, step })));
    timeline.mark(visits);
    map.mark(target && String(target.location));
    itineraries.mark(visits, origin !== "itinerary");
    const words = ({ machine, step }) => `${crews[machine].id} ${when(solution, step.start)}–${when(solution, step.end)}`;
    $("pointed").textContent = target ? `${target[key]}: ${visits.slice(0, 6).map(words).join(", ") || "no job here"}` : "";
  };
  $("pointed").textContent = "";
  $("map-card").hidden = solution.routes.every((route) => route.start_location === null);
  const [timeline, map] = [Timeline, RouteMap].map((View) => new View(solution, point, signal));
  const itineraries = new Itineraries(solution, point);
  addEventListener("beforeprint", () => itineraries.expand(), { signal });

  let [width, timer] = [innerWidth, 0];
  const draw = () => Promise.all([timeline.draw(), $("map-card").hidden || map.draw()]);
  addEventListener("resize", () => {
    if (innerWidth === width) return;
    clearTimeout(timer);
    [width, timer] = [innerWidth, setTimeout(draw, 200)];
  }, { signal });
  $("headline").focus();
  await draw();
}

function showSummary(solution) {
  const driven = solution.routes.filter(({ steps }) => steps.length);
  const done = driven.some((route) => route.end_location === null) ? "Done" : "All home";
  const duration = length(solution, solution.makespan);
  const ending = solution.start_time ? `by ${when(solution, solution.makespan)}, after ${duration}` : `after ${duration}`;
  $("headline").textContent = driven.length ? `${done} ${ending}` : "No job is planned";
  $("plan-name").textContent = [solution.name, solution.depot !== null && `Depot: ${solution.depot}`].filter(Boolean).join(" · ");
  Object.assign($("badge"), { textContent: verdict(solution), className: `badge ${solution.status}` });
  $("proof").textContent = proof(solution);
  $("costs").textContent = costs(solution);
  $("left-out").hidden = !solution.unassigned.length;
  $("left-out-count").textContent = `${count(solution.unassigned.length, "job")} left out`;
  $("reasons").replaceChildren(...solution.unassigned.map(({ job, detail }) => make("li", {}, make("strong", {}, String(job)), `: ${detail}`)));
  $("warnings").replaceChildren(...(solution.warnings ?? []).map((warning) => make("li", {}, warning)));
}

function attachActions({ id }) {
  $("print").onclick = () => print();
  $("share").textContent = "Copy link";
  $("share").onclick = async () => {
    try {
      await navigator.clipboard.writeText(location.href);
      $("share").textContent = "Link copied";
    } catch {
      prompt("The link to this plan:", location.href); // there is no clipboard over plain HTTP
    }
  };
  $("download").onchange = reporting(async ({ target }) => {
    const file = target.value;
    target.value = "";
    clearProblem();
    await download(`/v1/solutions/${id}${file === "solution.json" ? "" : `/${file}`}`, file.split("?")[0]);
  });
}
