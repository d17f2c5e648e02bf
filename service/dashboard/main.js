// Submits the form, and shows the page that the address names.
import { Problem, askForKey, submit } from "./api.js";
import { showBatch } from "./batch.js";
import { $, showOnly } from "./dom.js";
import { showHome } from "./home.js";
import { Memory } from "./memory.js";
import { showComparison } from "./plan/comparison.js";
import { showPublishedDay, showSolution } from "./plan/solution.js";
import { draft } from "./prepare/draft.js";
import { subjectOf } from "./prepare/editor.js";
import { openQuestion } from "./prepare/questions.js";
import { refuseInvalidSettings } from "./prepare/settings.js";
import { openInstance, sourceRead, watchSource } from "./prepare/source.js";
import { clearProblem, showProblem } from "./problems.js";
import { followTask, wait } from "./task.js";

const FORM = "#/new";
/** By the first part of the address: #/KIND/ID, or #/KIND/ID/MORE. */
const PAGES = {
  "": (_, signal) => showHome(signal),
  days: (name, signal, more) => showPublishedDay(decodeURIComponent(name), signal, crewIn(more)),
  solutions: (id, signal, more) => showSolution(id, signal, crewIn(more)),
  compare: (id, signal, other) => showComparison([id, other], signal),
  batches: showBatch,
  tasks: async (id, signal) => {
    const solutionId = await followTask(id, signal);
    if (solutionId) location.replace(`#/solutions/${solutionId}`);
  },
};

const crewIn = (more) => (more?.startsWith("crews/") ? decodeURIComponent(more.slice("crews/".length)) : undefined);
const edits = new Memory("sessionStorage", "draft");
let view = new AbortController();
let sentWork; // the draft as it was last sent, which Back returns to and "New plan" does not

function leaveView() {
  view.abort();
  view = new AbortController();
  return view.signal;
}

const showDraft = () => showOnly(draft.instance || draft.tables.length || draft.hasQuestions ? "prepare" : "welcome");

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
  sentWork = instance ?? batch;
  edits.write(undefined);
  if (signal.aborted) return;
  history.pushState(null, "", address);
  await route();
}

async function route() {
  const [, kind = "", id, more] = /^#\/(days|solutions|compare|tasks|batches)\/([^/]+)(?:\/(.*))?$/.exec(location.hash) ?? [];
  const signal = leaveView();
  clearProblem();
  document.title = "openshop";
  $("to-days").ariaCurrent = location.hash !== FORM && !kind ? "page" : null;
  $("to-new").ariaCurrent = location.hash === FORM ? "page" : null;
  if (location.hash === FORM) return showDraft();
  // One plan gives way to the next without a flash.
  if (["tasks", "batches"].includes(kind)) wait("Loading…");
  try {
    await PAGES[kind](id, signal, more);
  } catch (problem) {
    if (signal.aborted) return;
    if (["tasks", "batches"].includes(kind)) showDraft();
    else showOnly();
    showProblem(problem);
  }
}

watchSource();
if (edits.read()) openInstance(edits.read());
draft.addEventListener("change", () => draft.isEdited && edits.write(draft.instance));
draft.addEventListener("open", () => {
  edits.write(undefined);
  if (location.hash !== FORM) history.pushState(null, "", FORM);
  route();
});
$("form").onsubmit = (event) => {
  event.preventDefault();
  solve().catch((problem) => showProblem(problem, subjectOf));
};
$("try").onclick = $("first-try").onclick = () => {
  $("example").selectedIndex = 1;
  $("example").dispatchEvent(new Event("change"));
  $("form").requestSubmit();
};
for (const link of document.querySelectorAll(`a[href="${FORM}"]`)) {
  link.onclick = () => {
    if (sentWork && sentWork === (draft.instance ?? draft.batch)) openInstance(undefined);
  };
}
for (const close of document.querySelectorAll("dialog .close")) close.onclick = () => close.closest("dialog").close();
$("key-button").onclick = async () => await askForKey("Only needed where the service has keys. It is kept until this tab is closed.") && route();
addEventListener("hashchange", route);
route();
