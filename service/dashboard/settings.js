// The form's depot, speeds, start and time limit. What the user leaves alone stays as the instance has it.
import { Problem } from "./api.js";
import { $, make } from "./dom.js";
import { count } from "./words.js";

const LISTED_DEPOTS = 3000;
const NETWORKS = { graph: "on a road graph", matrix: "with a table of travel times", roads: "by road" };
let depots = [];

const machinesOf = (instance) => instance.machines ?? Object.keys(instance.jobs[0].durations).map(() => ({}));

function hasRules(instance) {
  const has = (...names) => (holder) => names.some((name) => name in holder);
  return has("skills", "order", "links", "pins", "objective")(instance) ||
    instance.jobs.some(has("order", "exclusive", "windows", "due", "penalty")) ||
    machinesOf(instance).some(has("start_location", "end_location", "returns", "shifts"));
}

export function showSettings({ instance, batch }) {
  $("settings").hidden = !instance;
  $("solve").textContent = batch ? "Submit the batch" : "Make the plan";
  $("loaded").textContent = batch ? "A batch of instances" : "";
  if (!instance) return;

  const { network, jobs } = instance;
  const travel = network ? (NETWORKS[network.type] ?? "by coordinates") : "without travel";
  $("loaded").textContent = `${count(jobs.length, "job")} for ${count(machinesOf(instance).length, "crew")}, ${travel}`;
  $("depot-field").hidden = $("speeds-field").hidden = !network;
  $("start-field").hidden = !instance.time_unit;
  $("start-label").textContent = hasRules(instance) ? "The plan starts at" : "Leave at";
  showDepots(instance, hasRules(instance) ? "None: each crew has its own start" : "The best place");
  $("speeds").replaceChildren(...machinesOf(instance).map(speedField));
  $("start").value = $("start").defaultValue = instance.start_time?.slice(0, 16).replace(" ", "T") ?? "";
  $("limit").value = instance.options?.time_limit ?? 1;
}

export function withSettings(instance) {
  const invalid = [...$("settings").querySelectorAll("input")].filter((field) => !field.validity.valid);
  if (invalid.length) {
    throw new Problem("", invalid.map((field) => ({ pointer: field.dataset.pointer, detail: field.validationMessage })));
  }
  const speeds = $("speeds").querySelectorAll("input");
  const machines = machinesOf(instance).map((machine, k) =>
    speeds[k].value === speeds[k].defaultValue ? machine : { ...machine, travel_factor: 100 / speeds[k].valueAsNumber },
  );
  const options = { ...instance.options, time_limit: $("limit").valueAsNumber };
  // A day's windows and shifts may be moments on the instance's clock, which must stay the plan's.
  const offset = hasRules(instance) && /(Z|[+-]\d\d(:?\d\d)?)$/i.exec(instance.start_time)?.[0];
  const start = $("start").value === $("start").defaultValue ? instance.start_time : withOffset($("start").value, offset);
  return { ...instance, machines, depot: depots[$("depot").selectedIndex], start_time: start, options };
}

function showDepots({ depot = null, jobs, locations, network }, withoutDepot) {
  const known = locations?.map(({ id }) => id) ?? network?.edges?.flatMap(({ from, to }) => [from, to]) ??
    (Array.isArray(network?.times?.[0]?.[0]) ? network.times[0] : network?.times)?.map((_, k) => k) ?? [];
  const isNamed = (id) => typeof id === "string" && !/^\d+$/.test(id);
  const likeliestFirst = [...known.filter(isNamed), ...jobs.map(({ location }) => location), ...known];
  const ids = [...new Set(likeliestFirst.map(String))].filter((id) => id !== String(depot)).slice(0, LISTED_DEPOTS);
  depots = [null, ...(depot === null ? [] : [depot]), ...ids];
  const wording = (id) => (id === null ? withoutDepot : Array.isArray(id) ? `One of ${id.join(", ")}` : String(id));
  $("depot").replaceChildren(...depots.map((id) => make("option", { selected: id === depot }, wording(id))));
}

function speedField({ id, travel_factor: factor = 1 }, k) {
  const percent = String(Number((100 / factor).toPrecision(4)));
  const field = make("input", { type: "number", min: Math.min(1, percent), step: "any", required: true, defaultValue: percent });
  field.dataset.pointer = `/machines/${k}/travel_factor`;
  return make("label", {}, String(id ?? `M${k + 1}`), field);
}

function withOffset(local, offset) {
  if (!local) return undefined;
  if (offset) return local + offset;
  const east = -new Date(local).getTimezoneOffset();
  return local + (east < 0 ? "-" : "+") + new Date(Math.abs(east) * 60_000).toISOString().slice(11, 16);
}
