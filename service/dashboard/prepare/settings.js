// The form's aim, depot, start and time limit. What the user leaves alone stays as the instance has it.
import { Problem } from "../api.js";
import { Clock, localMoment } from "../clock.js";
import { $, option } from "../dom.js";
import { hasRates, hasRules, isUnderWay, machinesOf, placesOf, same, weightsOf } from "../instance.js";
import { count } from "../words.js";
import { draft } from "./draft.js";
import { withStart } from "./edits.js";

const LISTED_DEPOTS = 3000;
const NETWORKS = { graph: "on a road graph", matrix: "with a table of travel times", roads: "by road" };
const AIMS = {
  "Home early": { makespan: 1, expenses: 0 },
  "Least driving": { makespan: 0, travel: 1, expenses: 0 },
  "Fewest late": { makespan: 1, lateness: 100, expenses: 0 },
  "Lowest cost": { makespan: 0, expenses: 1 },
  "Fair shares": { makespan: 0, travel: 1, imbalance: 2, expenses: 0 },
};
let [depots, aims] = [[], []];

export function refuseInvalidSettings() {
  const invalid = [...$("settings").querySelectorAll("input")].filter((field) => !field.validity.valid);
  const errors = invalid.map((field) => ({ pointer: field.dataset.pointer, detail: field.validationMessage }));
  if (errors.length) throw new Problem("", { errors });
}

const set = (fields) => draft.edit({ ...draft.instance, ...fields });

$("aim").onchange = () => set({ objective: aims[$("aim").selectedIndex] });
$("depot").onchange = () => set({ depot: depots[$("depot").selectedIndex] });
$("start").onchange = ({ target: { value, validity } }) => validity.valid && draft.edit(withStart(draft.instance, value ? startAt(value) : undefined));
$("limit").onchange = ({ target }) =>
  target.validity.valid && set({ options: { ...draft.instance.options, time_limit: target.valueAsNumber } });

draft.addEventListener("open", () => {
  const { instance, batch } = draft;
  $("settings").hidden = !instance;
  $("solve").textContent = batch ? "Submit the batch" : "Make the plan";
  $("loaded").textContent = batch ? "A batch of instances" : "";
  if (!instance) return;
  $("start").value = new Clock(instance).wall(0)?.slice(0, 16) ?? "";
  $("start").disabled = isUnderWay(instance);
  $("start-note").textContent = $("start").disabled ? "The day is under way, so its start is fixed." : "Windows and shifts keep their hours, and follow the date.";
  $("limit").value = instance.options?.time_limit ?? 1;
});

draft.addEventListener("change", () => {
  const { instance } = draft;
  if (!instance) return;
  const { network, jobs } = instance;
  const travel = network ? (NETWORKS[network.type] ?? "by coordinates") : "without travel";
  $("loaded").textContent = `${count(jobs.length, "job")} for ${count(machinesOf(instance).length, "crew")}, ${travel}`;
  showAims(instance);
  $("depot-field").hidden = !network;
  $("start-field").hidden = !instance.time_unit;
  if (document.activeElement !== $("depot")) showDepots(instance);
});

/** Rates change the default weights, so the aim is read anew after each edit. */
function showAims(instance) {
  // Without rates, the weight of money says nothing.
  const weights = (objective) => JSON.stringify({ ...weightsOf({ ...instance, objective }), ...(!hasRates(instance) && { expenses: 0 }) });
  const own = Object.values(AIMS).findIndex((objective) => weights(objective) === weights(instance.objective));
  // An open shop stays one, with its free depot, only without an objective.
  aims = [...Object.values(AIMS).map((objective) => (weights(objective) === weights(undefined) ? undefined : objective)), instance.objective];
  const options = [...Object.keys(AIMS), ...(own < 0 ? ["The file’s own weights"] : [])].map((name) => option(name));
  if (!hasRates(instance)) Object.assign(options.find(({ value }) => value === "Lowest cost"), { disabled: true, text: "Lowest cost (give crews rates)" });
  $("aim").replaceChildren(...options);
  $("aim").selectedIndex = own < 0 ? aims.length - 1 : own;
}

function showDepots(instance) {
  const { depot = null } = instance;
  const others = placesOf(instance).filter((id) => !same(id, depot)).slice(0, LISTED_DEPOTS);
  depots = [null, ...(depot === null ? [] : [depot]), ...others];
  const none = hasRules(instance) ? "None: each crew has its own start" : "The best place";
  const wording = (id) => (id === null ? none : Array.isArray(id) ? `One of ${id.join(", ")}` : String(id));
  $("depot").replaceChildren(...depots.map((id) => option(wording(id), wording(id), id === depot)));
}

/** A day's windows and shifts may be moments on the instance's clock, which must stay the plan's. */
function startAt(wall) {
  const { instance } = draft;
  return instance.time_zone || (instance.start_time && hasRules(instance)) ? new Clock(instance).moment(wall) : localMoment(wall);
}
