// The import's options: those that the service asks for, those of a saved reading, and any that the user adds.
import { callForJson } from "../api.js";
import { $, button, make, option } from "../dom.js";

const LABELS = {
  date: "Date", time_zone: "Time zone", depot: "The crews start at", speed_kmh: "Speed in km/h", speed: "Speed in x and y",
  profile: "Kind of vehicle, such as car", time_unit: "Unit of the durations", durations: "Durations at every job, such as 10,15",
  duration_columns: "The crews’ columns", order: "Skills in order, such as survey,repair", aim: "Aim",
  preference: "Cost of passing over a preferred crew", plain_times: "A time such as 930 is", clock: "1:30 means",
  date_order: "Order in dates", decimal: "Decimal mark", encoding: "Encoding, such as cp1252", sheet: "Sheet",
  travel_unit: "Unit in the travel file", time_attribute: "Travel time is in", directed: "One-way roads", rounding: "Round distances",
};
const CHOICES = {
  clock: "09:30 on the clock", since_midnight: "counted from midnight", since_start: "counted from the plan’s start",
  dmy: "day first", mdy: "month first", true: "yes", false: "no",
};
const INPUTS = { date: { type: "date" }, time_zone: { value: Intl.DateTimeFormat().resolvedOptions().timeZone } };
let parameters;

const fields = () => [...$("questions").querySelectorAll("[name]")];
const fieldFor = (name) => fields().find((field) => field.name === name);

export const isQuestion = ({ pointer, detail }) => Object.hasOwn(LABELS, pointer.slice(1)) && detail.includes("Give ");

export const openQuestion = () => fields().find((field) => field.required && !field.value);

/** As names and values. From now on they count as sent. */
export const answers = () => fields().map((field) => [field.name, (field.dataset.sent = field.value)]);

export const hasQuestions = () => fields().length > 0;

export function clearQuestions() {
  $("questions").replaceChildren();
}

/** Resolves to whether there is a new answer to send, since a question may come with its likely one. */
export async function ask(faults) {
  const isNew = faults.some(({ pointer }) => !fieldFor(pointer.slice(1)));
  // Either of these two answers the one question of which columns are work.
  const isEither = faults.some(({ pointer }) => pointer === "/duration_columns");
  for (const field of fields()) field.required = false;
  for (const { pointer, detail } of faults) {
    const field = await show(pointer.slice(1));
    field.required = !(isEither && pointer === "/durations");
    field.parentNode.querySelector("small").textContent = detail.slice(0, detail.lastIndexOf(" Give "));
  }
  return isNew && !openQuestion();
}

/** The service has no more questions, so the fields are plain options now. */
export function closeQuestions() {
  for (const field of fields()) {
    field.required = false;
    field.parentNode.querySelector("small").textContent = "";
  }
}

export async function useAnswers(options) {
  for (const [name, value] of Object.entries(options)) if (Object.hasOwn(LABELS, name)) (await show(name)).value = value;
}

async function show(name) {
  parameters ??= (await callForJson("/openapi.json")).paths["/v1/import"].post.parameters;
  if (fieldFor(name)) return fieldFor(name);
  const choices = parameters.find((parameter) => parameter.name === name).schema.enum;
  const options = choices && ["", ...choices].map((choice) => option(choice, CHOICES[choice] ?? choice));
  const field = options ? make("select", { name }, ...options) : make("input", { name, ...INPUTS[name] });
  field.dataset.pointer = `/${name}`;
  const clear = () => {
    field.value = "";
    field.dispatchEvent(new Event("change", { bubbles: true }));
    if (!field.value) field.closest(".question").remove();
  };
  const label = make("label", {}, LABELS[name], field, make("small"));
  $("questions").append(make("div", { className: "question" }, label, button("✕", clear, { className: "plain", title: "Remove this option" })));
  return field;
}

$("add-option").append(...Object.entries(LABELS).map(([name, label]) => option(name, label)));
$("add-option").onchange = async ({ target }) => {
  const name = target.value;
  target.value = "";
  if (name) (await show(name)).focus();
};
