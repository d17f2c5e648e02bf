// Submits the form, and shows what the address names: #/solutions/ID, #/tasks/ID or #/batches/ID.
import { Problem, askForKey, submit } from "./api.js";
import { showBatch } from "./batch.js";
import { $, showOnly } from "./dom.js";
import { showSolution } from "./plan/solution.js";
import { draft } from "./prepare/draft.js";
import { subjectOf } from "./prepare/editor.js";
import { refuseInvalidSettings } from "./prepare/settings.js";
import { openQuestion, sourceRead, watchSource } from "./prepare/source.js";
import { clearProblem, showProblem } from "./problems.js";
import { followTask, wait } from "./task.js";

let view = new AbortController();

function leaveView() {
  view.abort();
  view = new AbortController();
  return view.signal;
}

const showDraft = () => showOnly(draft.instance || draft.tables.length ? "prepare" : "welcome");

async function solve() {
  clearProblem();
  if (!(await sourceRead())) return;
  const { instance, batch } = draft;
  if (!instance && !batch) {
    if (openQuestion()) return openQuestion().focus();
    throw new Problem("Choose an example, drop a file or paste an instance first.");
  }
  if (instance) refuseInvalidSettings();
  const body = batch ? await batch.arrayBuffer() : JSON.stringify(instance);
  const signal = leaveView();
  wait(batch ? "Submitting…" : "Planning…");
  const address = await submit(batch ? "/v1/batches" : "/v1/solve", body).catch((error) => {
    if (!signal.aborted) showDraft();
    throw error;
  });
  if (signal.aborted) return;
  history.pushState(null, "", address);
  await route();
}

async function route() {
  const [, kind, id, crew] = /^#\/(solutions|tasks|batches)\/(\w+)(?:\/crews\/(.*))?$/.exec(location.hash) ?? [];
  const signal = leaveView();
  clearProblem();
  if (!kind) return showDraft();
  if (kind !== "solutions" || $("solution").hidden) wait("Loading…"); // one plan gives way to the next without a flash
  try {
    await { solutions: showSolution, tasks: followTask, batches: showBatch }[kind](id, signal, crew && decodeURIComponent(crew));
  } catch (problem) {
    if (signal.aborted) return;
    showDraft();
    showProblem(problem);
  }
}

watchSource();
draft.addEventListener("open", () => {
  if (location.hash) history.pushState(null, "", "/");
  leaveView();
  showDraft();
});
$("form").onsubmit = (event) => {
  event.preventDefault();
  solve().catch((problem) => showProblem(problem, subjectOf));
};
$("try").onclick = () => {
  $("example").selectedIndex = 1;
  $("example").dispatchEvent(new Event("change"));
  $("form").requestSubmit();
};
$("key-button").onclick = () => askForKey("Only needed where the service has keys. It is kept until this tab is closed.");
addEventListener("hashchange", route);
route();
