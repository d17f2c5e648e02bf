// The page of one plan, which may be a day's current one, or of one crew's part in it.
import { despiteOutage } from "../api.js";
import { Day } from "../day/day.js";
import { showLinks } from "../day/links.js";
import { askToPublish, showHistory } from "../day/publishing.js";
import { $, announce, go, make, poll, showOnly } from "../dom.js";
import { openInstance } from "../prepare/source.js";
import { reporting, showProblem } from "../problems.js";
import { Desk } from "../steer/desk.js";
import { trayCard } from "../steer/tray.js";
import { followTask, wait } from "../task.js";
import { ofCrews } from "../words.js";
import { showChanges } from "./changes.js";
import { attachHandingOut, crewPath, showCrew } from "./handing_out.js";
import { Plan } from "./plan.js";
import { proof } from "./proof.js";
import { showLeftOut, showSummary } from "./summary.js";
import { Views } from "./views.js";

const POLL_MILLISECONDS = 3000;

/** Follows the day: its reports, and the plans that others publish. */
export async function showPublishedDay(name, signal, crewName) {
  const day = await Day.load(name);
  if (signal.aborted) return;
  if (day.record.task_id) {
    wait("Planning…");
    await followTask(day.record.task_id, signal).catch((problem) => announce(`${problem.message} The day keeps its plan.`));
    if (!signal.aborted) go(day.address);
    return;
  }
  let refusal; // which would only be repeated
  const look = async () => {
    if (refusal) return;
    await day.refresh().catch(despiteOutage()).catch((problem) => signal.aborted || showProblem((refusal = problem)));
    // This page's own replan is shown by the desk. An open form would lose its plan.
    if (!day.isOutdated || signal.aborted || $("solution").ariaBusy === "true" || document.querySelector("dialog[open]")) return;
    announce("Somebody else has changed this day’s plan.");
    go(location.hash);
  };
  poll(look, POLL_MILLISECONDS, signal);
  await showSolution(day.record.solution_id, signal, crewName, day);
}

export async function showSolution(id, signal, crewName, day) {
  const plan = await Plan.load(id);
  await plan.loadInstance();
  if (signal.aborted) return;
  const [crew, address] = [showCrew(plan, crewName), day?.address ?? `#/solutions/${id}`];
  showOnly("solution");
  document.title = `${day?.name ?? plan.solution.name ?? "A plan"} · openshop`;
  showSummary(plan);
  showStanding(plan, day, crew);
  $("proof").textContent = proof(plan);
  $("warnings").replaceChildren(...(plan.solution.warnings ?? []).map((warning) => make("li", {}, ofCrews(warning))));
  attachHandingOut(plan, address);
  $("desk").hidden = $("edit").hidden = $("book").hidden = $("longer").hidden = $("tray-help").hidden = !plan.instance;
  $("edit").onclick = () => openInstance(plan.editable);
  $("changes").hidden = $("changed-key").hidden = $("risk-key").hidden = $("report-key").hidden = true;
  [$("link-key").hidden, $("pin-key").hidden] = [!plan.instance?.links?.length, !plan.instance?.pins?.length];
  $("solution").ariaBusy = false;

  const itineraries = { addressOf: (one) => address + crewPath(one), choose: (step) => desk?.choose(step, "elsewhere") };
  const views = new Views(plan, signal, crew ? { crew } : { itineraries });
  const desk = plan.instance && !crew ? new Desk(plan, views, signal, day) : undefined;
  showLeftOut(plan, desk && ((card, entry) => trayCard(desk, card, entry)));
  $(crew ? "crew-name" : "headline").focus();
  await Promise.all([views.draw(), crew || showChanges(plan, views.timeline, signal, day)]);
}

/** Whether the plan is published, and what can be done about that. */
function showStanding(plan, day, crew) {
  $("standing").textContent = day ? `Published as ${day.name}` : "Draft";
  $("standing").className = day ? "badge optimal" : "badge plain";
  $("publish").hidden = Boolean(day);
  $("links").hidden = $("history").hidden = !day;
  $("book").classList.toggle("primary", Boolean(day));
  $("publish").onclick = reporting(() => askToPublish(plan));
  $("history").onclick = () => showHistory(day);
  // A link to a plan would show every crew's customers, so a phone gets one to a day.
  $("links").onclick = $("crew-link").onclick = reporting(async () => showLinks(day?.name ?? await askToPublish(plan), plan, crew));
}
