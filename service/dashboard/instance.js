// What an instance's JSON means where it leaves things out.

const WEIGHTS = { makespan: 1, travel: 0, lateness: 1, max_lateness: 0, changes: 0, distance: 0, expenses: 1, preferences: 1, imbalance: 0 };

/** 7 and "7" are one id. */
export const same = (one, other) => String(one) === String(other);

export const without = (object, ...names) => Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));

export const keyOf = ({ job, skill }) => JSON.stringify([String(job), String(skill)]);

/** A time that is null is one that is left out. In `durations`, null holds a skill's place. */
export function withoutNulls(instance) {
  const clean = (value) => {
    if (Array.isArray(value)) return value.map(clean);
    if (typeof value !== "object" || !value) return value;
    const given = Object.entries(value).filter(([, part]) => part !== null);
    return Object.fromEntries(given.map(([name, part]) => [name, ["durations", "details"].includes(name) ? part : clean(part)]));
  };
  const timed = ["jobs", "machines", "links", "pins", "progress"].filter((name) => instance[name]);
  return { ...instance, ...Object.fromEntries(timed.map((name) => [name, clean(instance[name])])) };
}

export const jobsOf = (instance) => instance.jobs.map((job, k) => ({ id: k, ...job }));

export function machinesOf(instance) {
  const machines = instance.machines ?? Object.keys(instance.skills ?? instance.jobs[0].durations).map(() => ({}));
  return machines.map((machine, k) => ({ id: `M${k + 1}`, ...machine }));
}

export const skillsOf = (instance) => instance.skills ?? machinesOf(instance).map(({ id }) => id);

export const skillsOfMachine = (instance, machine) => (instance.skills ? (machine.skills ?? instance.skills) : [machine.id]);

/** A Map from each skill that the job needs, as text, to its duration. */
export function durationsOf({ durations }, skills) {
  const entries = Array.isArray(durations) ? durations.map((time, k) => [String(skills[k]), time]) : Object.entries(durations);
  return new Map(entries.filter(([, time]) => time !== null));
}

export const hasRates = ({ machines }) => Boolean(machines?.some(({ costs }) => costs));

export const weightsOf = (instance) => ({ ...WEIGHTS, ...(hasRates(instance) && { makespan: 0 }), ...instance.objective });

/** A priority above that of every job. */
export const topPriority = ({ jobs }) => 1 + Math.max(0, ...new Set(jobs.map(({ priority = 0 }) => priority)));

/** An amount as numbers by name. A plain number is a "load". */
export const byGoods = (amount) => (typeof amount === "number" ? { load: amount } : (amount ?? {}));

/** The names of the goods in its amounts. */
export function goodsOf({ jobs, machines = [], shipments = [] }) {
  const amounts = [
    ...machines.map(({ capacity }) => capacity), ...jobs.flatMap(({ delivery, pickup }) => [delivery, pickup]), ...shipments.map(({ amount }) => amount),
  ];
  const names = new Set(amounts.flatMap((amount) => Object.keys(byGoods(amount))));
  return names.size ? [...names] : ["load"];
}

/** The `wanted` id, with a number after it if one of the `rows` has it already. */
export function freeName(rows, wanted) {
  const taken = new Set(rows.map(({ id }) => String(id)));
  let name = wanted;
  for (let number = 2; taken.has(String(name)); number++) name = `${wanted} ${number}`;
  return name;
}

export const isUnderWay = ({ progress }) => Boolean(progress?.now || progress?.steps?.length || progress?.machines?.length);

const RULES = {
  instance: ["skills", "order", "links", "pins", "objective", "progress", "previous", "groups", "shipments"],
  job: ["order", "exclusive", "windows", "due", "penalty", "priority", "allowed_machines", "forbidden_machines", "prefers", "delivery", "pickup"],
  machine: [
    "start_location", "end_location", "returns", "shifts", "work_factor", "costs", "capacity", "max_steps", "max_duration", "max_travel", "max_distance",
  ],
  location: ["setup"],
};

export function hasRules(instance) {
  const holders = { instance: [instance], job: instance.jobs, machine: machinesOf(instance), location: instance.locations ?? [] };
  return Object.entries(RULES).some(([kind, names]) => holders[kind].some((holder) => names.some((name) => holder[name] !== undefined)));
}

/** The ids of its locations as text, the likeliest depots and sites first. */
export function placesOf({ jobs, locations, network }) {
  const matrix = Array.isArray(network?.times?.[0]?.[0]) ? network.times[0] : network?.times;
  const known = locations?.map(({ id }) => id) ?? network?.edges?.flatMap(({ from, to }) => [from, to]) ?? matrix?.map((_, k) => k) ?? [];
  const named = known.filter((id) => !/^\d+$/.test(id));
  return [...new Set([...named, ...jobs.map(({ location }) => location ?? []), ...known].flat().map(String))];
}
