// Submits the form, and shows what the address names: #/solutions/ID, #/tasks/ID or #/batches/ID.
import { Problem, askForKey, call, callForJson, newIdempotencyKey } from "./api.js";
import { showBatch } from "./batch.js";
import { $, pause, showOnly } from "./dom.js";
import { clearProblem, reporting, showProblem } from "./problems.js";
import { showSettings, withSettings } from "./settings.js";
import { showSolution } from "./solution.js";
import { openQuestion, readSource, watchSource } from "./source.js";

let source = Promise.resolve({});
let view = new AbortController();

function reload() {
  clearProblem();
  const reading = readSource().catch((problem) => ({ problem }));
  source = reading.then((work) => {
    if (source !== latest) return work;
    showSettings(work);
    if (work.problem) showProblem(work.problem);
    return work;
  });
  const latest = source;
}

function leaveView() {
  view.abort();
  view = new AbortController();
  return view.signal;
}

function wait(words, cancel) {
  showOnly("waiting");
  $("waiting-text").textContent = words;
  Object.assign($("cancel-task"), { hidden: !cancel, onclick: cancel });
}

async function submit() {
  clearProblem();
  if ((await source).problem) reload(); // it may have been the service or the key
  const { instance, batch, problem } = await source;
  if (problem) return;
  if (!instance && !batch) {
    if (openQuestion()) return openQuestion().focus();
    throw new Problem("Choose an example, drop a file or paste an instance first.");
  }
  const body = batch ? await batch.arrayBuffer() : JSON.stringify(withSettings(instance));
  const signal = leaveView();
  wait(batch ? "Submitting…" : "Planning…");
  // With this key the solution is kept for the whole retention, so that its link lasts.
  const request = { method: "POST", body, headers: { "Idempotency-Key": newIdempotencyKey() } };
  const answer = await callForJson(batch ? "/v1/batches" : "/v1/solve", request).catch((error) => {
    showOnly("welcome");
    throw error;
  });
  if (signal.aborted) return;
  history.pushState(null, "", `#/${batch ? "batches" : answer.state ? "tasks" : "solutions"}/${answer.id}`);
  await route();
}

async function followTask(id, signal) {
  const path = `/v1/tasks/${id}`;
  let task = await callForJson(path);
  while (!signal.aborted && ["queued", "running"].includes(task.state)) {
    wait(task.state === "queued" ? "Waiting for a worker…" : "Planning…", reporting(() => call(path, { method: "DELETE" })));
    await pause(300);
    task = await callForJson(path).catch(() => task); // the task outlives a restart of the service
  }
  if (signal.aborted) return;
  if (task.state !== "done") throw new Problem(task.error?.detail ?? "The task was cancelled.", task.error?.errors);
  location.replace(task.solution_url.replace("/v1", "#"));
}

async function route() {
  const [, kind, id] = /^#\/(solutions|tasks|batches)\/(\w+)$/.exec(location.hash) ?? [];
  const signal = leaveView();
  clearProblem();
  if (!kind) return showOnly("welcome");
  wait("Loading…");
  try {
    await { solutions: showSolution, tasks: followTask, batches: showBatch }[kind](id, signal);
  } catch (problem) {
    if (signal.aborted) return;
    showOnly("welcome");
    showProblem(problem);
  }
}

watchSource(reload);
$("form").onsubmit = reporting((event) => {
  event.preventDefault();
  return submit();
});
$("try").onclick = () => {
  $("example").selectedIndex = 1;
  $("example").dispatchEvent(new Event("change"));
  $("form").requestSubmit();
};
$("key-button").onclick = () => askForKey("Only needed where the service has keys. It is kept until this tab is closed.");
addEventListener("hashchange", route);
route();
