// The read-only page behind an embed link: #/ID/TOKEN, or #/ID/TOKEN/crews/NAME.
import { Problem, useEmbedToken } from "./api.js";
import { $ } from "./dom.js";
import { showCrew } from "./plan/handing_out.js";
import { Plan } from "./plan/plan.js";
import { showLeftOut, showSummary } from "./plan/summary.js";
import { Views } from "./plan/views.js";
import { reporting } from "./problems.js";

async function show() {
  const [, id, token, name] = /^#\/(\w+)\/(\w+)(?:\/crews\/(.*))?$/.exec(location.hash) ?? [];
  if (!id) throw new Problem("This link is not complete.");
  useEmbedToken(token);
  const plan = await Plan.load(id);
  const crew = showCrew(plan, name && decodeURIComponent(name));
  $("solution").hidden = false;
  showSummary(plan);
  showLeftOut(plan);
  await new Views(plan, new AbortController().signal, { crew }).draw();
}

addEventListener("hashchange", () => location.reload());
reporting(show)();
