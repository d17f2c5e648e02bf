// Where the work comes from: an example, pasted text or files, and the questions that files leave open.
import { callForJson } from "../api.js";
import { $, button, make, option } from "../dom.js";
import { clearProblem, showProblem } from "../problems.js";
import { draft } from "./draft.js";
import { EXAMPLES } from "./examples.js";
import { chosenRoles, forgetRoles } from "./reading.js";

const LABELS = {
  time_unit: "Unit of the durations", travel_unit: "Unit in the travel file", speed_kmh: "Speed in km/h",
  speed: "Speed", time_attribute: "Travel time is in", duration_columns: "The crews’ columns",
  durations: "Durations at every job, such as 10,15", directed: "One-way roads", clock: "1:30 means",
  decimal: "Decimal mark", encoding: "Encoding, such as cp1252", sheet: "Sheet", rounding: "Round distances",
  columns: "What a column means, such as due=Termin", depot: "The crews start at", date: "Date",
  time_zone: "Time zone", date_order: "Order in dates",
};
const INPUTS = { date: { type: "date" }, time_zone: { value: Intl.DateTimeFormat().resolvedOptions().timeZone } };
const BATCH = /^\s*\{\s*"instances"\s*:|^\s*\{.*\}\s*\n\s*\{/;
let [files, reading] = [[], Promise.resolve(true)];

/** Resolves to false where the source is refused. A refused one is tried again: it may have been the service or the key. */
export async function sourceRead() {
  return (await reading) || reload();
}

/** Goes on from an instance that came from no file. */
export function openInstance(instance) {
  choose([], "plan");
  reading = Promise.resolve(true);
  draft.open({ instance });
}

function choose(chosen, origin) {
  const kept = chosen.filter((file) => files.includes(file));
  files = chosen;
  if (origin !== "example") $("example").value = "";
  if (origin !== "pasted") $("pasted").value = "";
  if (origin !== "pasted" || !chosen.length) $("questions").replaceChildren();
  $("chosen").replaceChildren(...(origin === "files" ? files.map(chip) : []));
  forgetRoles(kept);
}

function use(chosen, origin) {
  choose(chosen, origin);
  reload();
}

function chip(file) {
  const remove = () => (files.length === 1 || draft.mayReadAgain()) && use(files.filter((other) => other !== file), "files");
  return make("li", {}, file.name, button("✕", remove, { ariaLabel: `Remove ${file.name}` }));
}

function reload() {
  clearProblem();
  const own = readSource().catch((problem) => ({ problem, tables: problem.tables })).then((work) => {
    if (reading !== own) return reading;
    draft.open(work);
    if (work.problem) showProblem(work.problem);
    return !work.problem;
  });
  reading = own;
  return own;
}

export function watchSource() {
  // A further file joins the first, as crews and travel times join jobs. A file of the same name replaces it.
  const add = (added) => {
    const kept = $("chosen").children.length ? files.filter((file) => !added.some(({ name }) => name === file.name)) : [];
    if (!added.length || (kept.length && !draft.mayReadAgain())) return;
    use(kept.length + added.length <= 3 ? [...kept, ...added] : added, "files");
  };

  $("example").append(...Object.keys(EXAMPLES).map((name) => option(name)));
  $("example").onchange = ({ target: { value } }) =>
    use(value ? [new File([JSON.stringify(EXAMPLES[value]())], "The example")] : [], "example");
  $("pasted").onchange = ({ target: { value } }) => use(value.trim() ? [new File([value], "The text")] : [], "pasted");
  $("tables").onchange = reload;
  $("questions").onchange = ({ target }) => (draft.mayReadAgain() ? reload() : (target.value = target.dataset.sent));
  $("files").onchange = ({ target }) => {
    add([...target.files]);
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
    add([...event.dataTransfer.files]);
  };
}

/** What the draft opens. It has neither an instance nor a batch where nothing is chosen or a question is open. */
async function readSource() {
  if (!files.length) return {};
  if (files.length === 1 && (/\.(jsonl|ndjson)$/i.test(files[0].name) || BATCH.test(await files[0].slice(0, 1e6).text()))) {
    return { batch: files[0] };
  }
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const field of $("questions").querySelectorAll("[name]")) body.append(field.name, (field.dataset.sent = field.value));
  body.set("columns", [body.get("columns"), ...chosenRoles()].filter(Boolean).join(","));
  try {
    return await callForJson("/v1/import?explain=tables", { method: "POST", body });
  } catch (problem) {
    const faults = problem.errors ?? [];
    const isQuestion = ({ pointer, detail }) => pointer.slice(1) in LABELS && detail.includes("Give ");
    if (faults.length && faults.every(isQuestion)) {
      const before = $("questions").children.length;
      await ask(faults);
      if (openQuestion()) return { tables: problem.tables };
      if ($("questions").children.length > before) return readSource(); // each came with its likely answer
    }
    selectPastedRow(faults[0]);
    throw problem;
  }
}

export function openQuestion() {
  return [...$("questions").querySelectorAll("[name]")].find((field) => !field.value);
}

async function ask(faults) {
  const { parameters } = (await callForJson("/openapi.json")).paths["/v1/import"].post;
  for (const { pointer, detail } of faults) {
    const name = pointer.slice(1);
    if ($("questions").querySelector(`[name=${name}]`)) continue;
    const choices = parameters.find((parameter) => parameter.name === name).schema.enum;
    const options = choices && ["", ...choices].map((choice) => option(choice));
    const field = options ? make("select", { name }, ...options) : make("input", { name, ...INPUTS[name] });
    field.dataset.pointer = pointer;
    const reason = make("small", {}, detail.slice(0, detail.lastIndexOf(" Give ")));
    $("questions").append(make("label", {}, LABELS[name], field, reason));
  }
}

function selectPastedRow(fault) {
  const row = Number(/\/rows\/(\d+)$/.exec(fault?.pointer)?.[1] ?? /at line (\d+)/.exec(fault?.detail)?.[1]);
  const lines = $("pasted").value.split("\n");
  if (!row || !$("pasted").value) return;
  const start = lines.slice(0, row - 1).reduce((total, line) => total + line.length + 1, 0);
  $("pasted").focus();
  $("pasted").setSelectionRange(start, start + (lines[row - 1] ?? "").length);
}
