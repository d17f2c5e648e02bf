// Where the work comes from: an example, pasted text or files, and perhaps a saved reading of such files.
import { Problem, callForJson, saveFile } from "../api.js";
import { $, button, make, option } from "../dom.js";
import { clearProblem, reporting, showProblem } from "../problems.js";
import { chosenFiles, followTables, useTables } from "./choices.js";
import { draft } from "./draft.js";
import { EXAMPLES } from "./examples.js";
import { answers, ask, clearQuestions, closeQuestions, hasQuestions, isQuestion, openQuestion, useAnswers } from "./questions.js";
import { inPageWords } from "./reading.js";

const BATCH = /^\s*\{\s*"instances"\s*:|^\s*\{.*\}\s*\n\s*\{/;
const MOST_FILES = 4;
const LONGEST_READING = 1e6;
let [files, adding, reading] = [[], Promise.resolve(), Promise.resolve(true)];

/** Resolves to false where the source is refused. A refused one is tried again: it may have been the service or the key. */
export async function sourceRead() {
  await adding;
  return (await reading) || reload();
}

/** Goes on from an instance that came from no file. */
export function openInstance(instance) {
  choose([], "plan");
  reading = Promise.resolve(true);
  open({ instance });
}

/** The choices and the answers stay for other files and other text, which are often a corrected version. */
function choose(chosen, origin) {
  files = chosen;
  if (origin !== "example") $("example").value = "";
  if (origin !== "pasted") $("pasted").value = "";
  if (origin === "example" || origin === "plan") {
    clearQuestions();
    useTables([]);
  }
  $("chosen").replaceChildren(...(origin === "files" ? files.map(chip) : []));
}

function use(chosen, origin) {
  choose(chosen, origin);
  reload();
}

function chip(file) {
  const remove = () => (files.length === 1 || draft.mayReadAgain()) && use(files.filter((other) => other !== file), "files");
  return make("li", {}, file.name, button("✕", remove, { ariaLabel: `Remove ${file.name}` }));
}

function open({ saved, ...work }) {
  $("options").hidden = !(work.tables?.length || hasQuestions());
  $("save-reading").disabled = !saved;
  $("save-reading").onclick = () => saveFile(new Blob([JSON.stringify(saved, null, 1)]), "reading.json");
  draft.open({ ...work, hasQuestions: hasQuestions() });
}

function reload() {
  clearProblem();
  const own = readSource().catch((problem) => ({ problem, tables: problem.tables })).then((work) => {
    if (reading !== own) return reading;
    if (work.tables?.length) followTables(work.tables);
    if (work.instance) closeQuestions();
    open(work);
    if (work.problem) showProblem(work.problem);
    return !work.problem;
  });
  reading = own;
  return own;
}

/** A further file joins the first, as crews and travel times join jobs. A file of the same name replaces it. */
async function add(dropped) {
  const readings = await Promise.all(dropped.map(asSavedReading));
  const added = dropped.filter((_, k) => !readings[k]);
  const isPasted = !added.length && $("pasted").value;
  const kept = $("chosen").children.length || isPasted ? files.filter((file) => !added.some(({ name }) => name === file.name)) : [];
  if (!dropped.length || (kept.length && !draft.mayReadAgain())) return;
  const saved = readings.find(Boolean);
  if (saved) {
    useTables(saved.tables ?? []);
    await useAnswers(saved.options ?? {});
  }
  use(kept.length + added.length <= MOST_FILES ? [...kept, ...added] : added, isPasted ? "pasted" : "files");
}

async function asSavedReading(file) {
  const text = file.size < LONGEST_READING ? await file.text() : "";
  if (!text.includes('"openshop_reading"')) return undefined;
  try {
    const saved = JSON.parse(text);
    return saved.openshop_reading === 1 && Array.isArray(saved.tables ?? []) ? saved : undefined;
  } catch {
    return undefined; // the service says what is wrong with it
  }
}

export function watchSource() {
  $("example").append(...Object.keys(EXAMPLES).map((name) => option(name)));
  $("example").onchange = ({ target: { value } }) =>
    use(value ? [new File([JSON.stringify(EXAMPLES[value]())], "The example")] : [], "example");
  $("pasted").onchange = ({ target: { value } }) => use(value.trim() ? [new File([value], "The text")] : [], "pasted");
  $("tables").onchange = reload;
  $("questions").onchange = ({ target }) => (draft.mayReadAgain() ? reload() : (target.value = target.dataset.sent ?? ""));
  const take = (dropped) => (adding = adding.then(() => reporting(add)(dropped)));
  $("files").onchange = ({ target }) => {
    take([...target.files]);
    target.value = "";
  };
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    document.ondragleave();
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  };
}

/** What the draft opens. It has neither an instance nor a batch where nothing is chosen or a question is open. */
async function readSource() {
  if (!files.length) return {};
  if (files.length === 1 && (/\.(jsonl|ndjson)$/i.test(files[0].name) || BATCH.test(await files[0].slice(0, 1e6).text()))) {
    return { batch: files[0] };
  }
  const body = new FormData();
  for (const file of [...files, ...chosenFiles()]) body.append("file", file);
  for (const [name, value] of answers()) body.append(name, value);
  try {
    const { instance, tables, reading: saved } = await callForJson("/v1/import?explain=tables", { method: "POST", body });
    return { instance, tables, saved };
  } catch (problem) {
    const faults = problem.errors ?? [];
    if (faults.length && faults.every(isQuestion)) {
      if (await ask(faults)) return readSource();
      if (openQuestion()) return { tables: problem.tables };
    }
    selectPastedRow(faults[0]);
    throw problem.tables?.length ? forMenus(problem) : problem;
  }
}

/** A question of kinds or columns is answered in the tables' menus. */
function forMenus(problem) {
  const errors = problem.errors.map(({ pointer, detail }) =>
    ["/kinds", "/columns"].includes(pointer)
      ? { pointer: "", detail: detail.replace(/( Say which is .*| Add one, or name it .*)? Give \w+\.$/, " Choose in the menus below.") }
      : { pointer, detail: inPageWords(detail) },
  );
  return new Problem(problem.message, { errors, tables: problem.tables });
}

function selectPastedRow(fault) {
  const row = Number(/\/rows\/(\d+)$/.exec(fault?.pointer)?.[1] ?? /at line (\d+)/.exec(fault?.detail)?.[1]);
  const lines = $("pasted").value.split("\n");
  if (!row || !$("pasted").value) return;
  const start = lines.slice(0, row - 1).reduce((total, line) => total + line.length + 1, 0);
  $("pasted").focus();
  $("pasted").setSelectionRange(start, start + (lines[row - 1] ?? "").length);
}
