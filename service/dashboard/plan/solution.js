// The page of one plan, or of one crew's day in it.
import { $, make, showOnly } from "../dom.js";
import { openInstance } from "../prepare/source.js";
import { Desk } from "../steer/desk.js";
import { ofCrews } from "../words.js";
import { showChanges } from "./changes.js";
import { attachHandingOut, crewPath, showCrew } from "./handing_out.js";
import { Plan } from "./plan.js";
import { proof } from "./proof.js";
import { showLeftOut, showSummary } from "./summary.js";
import { Views } from "./views.js";

let latest = null; // with what is pending for it, which so outlasts a look at a crew's day

export async function showSolution(id, signal, crewName) {
  const plan = latest?.solution.id === id ? latest : await Plan.load(id);
  if (plan !== latest) await plan.loadInstance();
  if (signal.aborted) return;
  latest = plan;
  const crew = showCrew(plan, crewName);
  showOnly("solution");
  showSummary(plan);
  $("proof").textContent = proof(plan);
  $("warnings").replaceChildren(...(plan.solution.warnings ?? []).map((warning) => make("li", {}, ofCrews(warning))));
  attachHandingOut(plan, crew);
  $("desk").hidden = $("edit").hidden = $("longer").hidden = !plan.instance;
  $("edit").onclick = () => openInstance(plan.editable);
  $("changes").hidden = $("changed-key").hidden = true;
  [$("link-key").hidden, $("pin-key").hidden] = [!plan.instance?.links?.length, !plan.instance?.pins?.length];

  const itineraries = { addressOf: (one) => `#/solutions/${id}${crewPath(one)}`, choose: (step) => desk?.choose(step, "elsewhere") };
  const views = new Views(plan, signal, crew ? { crew } : { itineraries });
  const desk = plan.instance && !crew ? new Desk(plan, views, signal) : null;
  showLeftOut(plan, desk ? (job) => desk.actionsForLeftOut(job) : undefined);
  $(crew ? "crew-name" : "headline").focus();
  await Promise.all([views.draw(), crew || showChanges(plan, views.timeline, signal)]);
}
