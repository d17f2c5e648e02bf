// The read-only page behind a link: #/ID/TOKEN or #/ID/TOKEN/crews/NAME for one plan, #/days/NAME/TOKEN for a day's current one.
import { Problem, callIfChanged, dayPath, despiteOutage, useEmbedToken } from "./api.js";
import { $, poll } from "./dom.js";
import { showCrew } from "./plan/handing_out.js";
import { Plan } from "./plan/plan.js";
import { showLeftOut, showSummary } from "./plan/summary.js";
import { Views } from "./plan/views.js";
import { clearProblem, reporting } from "./problems.js";

const POLL_MILLISECONDS = 10_000;
let view = new AbortController();

async function show(id, name) {
  const plan = await Plan.load(id);
  view.abort();
  view = new AbortController();
  const crew = showCrew(plan, name);
  clearProblem();
  $("solution").hidden = false;
  showSummary(plan);
  showLeftOut(plan);
  await new Views(plan, view.signal, { crew }).draw();
}

async function follow(name) {
  let [tag, shownId] = [];
  const look = reporting(async () => {
    const answer = await callIfChanged(`${dayPath(name)}/crew`, tag).catch(despiteOutage(null)).catch((problem) => {
      [$("solution").hidden, tag, shownId] = [true];
      throw problem;
    });
    if (!answer) return;
    if (answer.content.solution_id !== shownId) await show(answer.content.solution_id);
    [tag, shownId] = [answer.tag, answer.content.solution_id];
  });
  await look();
  poll(look, POLL_MILLISECONDS);
}

addEventListener("hashchange", () => location.reload());
reporting(() => {
  const [, day, id, token, crew] = /^#\/(?:days\/([^/]+)|(\w+))\/(\w+)(?:\/crews\/(.*))?$/.exec(location.hash) ?? [];
  if (!token) throw new Problem("This link is not complete.");
  useEmbedToken(token);
  return day ? follow(decodeURIComponent(day)) : show(id, crew && decodeURIComponent(crew));
})();
