// Changes to an instance. Each returns a new one, in which all that refers to the changed part has followed it.
import { Clock, isoText } from "../clock.js";
import { durationsOf, jobsOf, keyOf, machinesOf, same, skillsOf } from "../instance.js";

/** `position` may be the end of the list. Without a `job`, the one there is removed. */
export function withJob(instance, position, job) {
  const jobs = jobsOf(instance);
  const [old] = jobs.splice(position, 1, ...(job ? [job] : []));
  const edited = { ...instance, machines: machinesOf(instance), jobs };
  if (!old) return edited;
  const needed = job ? durationsOf(job, skillsOf(instance)) : new Map();
  const follow = (id) => (same(id, old.id) ? job?.id : id);
  const groups = edited.groups?.map((one) => ({ ...one, jobs: followed(one.jobs, follow) })).filter((one) => one.jobs.length);
  const shipments = edited.shipments?.map((one) => ({ ...one, from: follow(one.from), to: follow(one.to) }))
    .filter(({ from, to }) => from !== undefined && to !== undefined);
  return mapOperations({ ...edited, groups, shipments }, (operation) => {
    if (!same(operation.job, old.id)) return operation;
    const skill = operation.skill ?? (instance.skills ? undefined : operation.machine);
    return job && (skill === undefined || needed.has(String(skill))) ? { ...operation, job: job.id } : null;
  });
}

export function withLocation(instance, location) {
  const locations = instance.locations ?? [];
  const position = locations.findIndex(({ id }) => same(id, location.id));
  return { ...instance, locations: position < 0 ? [...locations, location] : locations.with(position, { ...locations[position], ...location }) };
}

/** As `withJob`. Where each machine has travel times of its own, a new one gets those of the first. */
export function withMachine(given, position, machine) {
  const machines = machinesOf(given);
  const [old] = machines.splice(position, 1, ...(machine ? [machine] : []));
  if (old && machine && same(old.id, machine.id) && !machine.skills) return { ...given, machines };
  const instance = withSkillsNamed(given);
  const follow = (list) => (machine ? (old ? list : [...list, list[0]]) : list.toSpliced(position, 1));
  const { network } = instance;
  const edited = {
    ...instance,
    machines: instance.machines.toSpliced(position, 1, ...(machine ? [{ skills: instance.machines[position]?.skills, ...machine }] : [])),
    network: network && {
      ...network,
      ...(Array.isArray(network.times?.[0]?.[0]) && { times: follow(network.times) }),
      ...(Array.isArray(network.distances?.[0]?.[0]) && { distances: follow(network.distances) }),
      ...(network.edges && { edges: network.edges.map((edge) => (Array.isArray(edge.time) ? { ...edge, time: follow(edge.time) } : edge)) }),
    },
  };
  if (!old) return edited;
  const rename = (field) => (holder) => (same(holder[field], old.id) ? machine && { ...holder, [field]: machine.id } : holder);
  const { progress, previous } = edited;
  const pins = edited.pins?.map((pin) => (!machine && same(pin.machine, old.id) && pin.start !== undefined ? { ...pin, machine: undefined } : pin));
  const jobs = edited.jobs.map((job) => withCrewsRenamed(job, (id) => (same(id, old.id) ? machine?.id : id)));
  const records = ["steps", "drives", "breaks", "holds", "overruns"].map((name) => [name, kept(progress?.[name], rename("machine"))]);
  return {
    ...mapOperations({ ...edited, pins, jobs }, rename("machine")),
    ...(previous && { previous: { ...previous, routes: kept(previous.routes, rename("machine")) } }),
    ...(progress && { progress: { ...progress, ...Object.fromEntries(records), machines: kept(progress.machines, rename("id")) } }),
  };
}

/** `follow` gives each crew's id anew, or nothing for one that has gone. */
function withCrewsRenamed(job, follow) {
  const byCrew = (time) => (time && typeof time === "object"
    ? Object.fromEntries(Object.entries(time).map(([id, own]) => [follow(id), own]).filter(([id]) => id !== undefined)) : time);
  const { durations } = job;
  const preferred = followed(job.prefers?.machines, follow);
  return {
    ...job, allowed_machines: followed(job.allowed_machines, follow), forbidden_machines: followed(job.forbidden_machines, follow),
    prefers: preferred?.length ? { ...job.prefers, machines: preferred } : undefined,
    durations: Array.isArray(durations) ? durations.map(byCrew) : Object.fromEntries(Object.entries(durations).map(([skill, time]) => [skill, byCrew(time)])),
  };
}

/** Adds a skill where there is no `old`, and removes `old` where there is no `name`. No crew has a new skill yet. */
export function withSkill(given, old, name) {
  const instance = withSkillsNamed(given);
  const rename = (skill) => (old !== undefined && same(skill, old) ? name : skill);
  const follow = (list) => followed(list, rename);
  const jobs = instance.jobs.map((job) => {
    const entries = [...durationsOf(job, instance.skills)].map(([skill, time]) => [rename(skill), time]);
    const durations = Object.fromEntries(entries.filter(([skill]) => skill !== undefined));
    return { ...job, order: follow(job.order), carried_by: rename(job.carried_by), durations };
  });
  const groups = instance.groups?.filter(({ skill }) => skill === undefined || rename(skill) !== undefined)
    .map((one) => ({ ...one, skill: rename(one.skill) }));
  const edited = {
    ...instance, jobs, groups, order: follow(instance.order),
    skills: old === undefined ? [...instance.skills, name] : follow(instance.skills),
    machines: instance.machines.map((machine) => ({ ...machine, skills: follow(machine.skills ?? instance.skills) })),
  };
  return mapOperations(edited, (operation) => {
    if (operation.skill === undefined || !same(operation.skill, old)) return operation;
    return name === undefined ? null : { ...operation, skill: name };
  });
}

/** `rank` is its place in the order, or -1 to free it. */
export function withRank(instance, skill, rank) {
  const others = (instance.order ?? []).filter((other) => !same(other, skill));
  const order = rank < 0 ? others : others.toSpliced(rank, 0, skill);
  return { ...instance, order: order.length ? order : undefined };
}

/** Windows, shifts and the like keep their time of day, and move by as many days as the start does. */
export function withStart(instance, start) {
  const edited = { ...instance, start_time: start };
  const [old, clock] = [new Clock(instance), new Clock(edited)];
  if (!old.start) return edited;
  const days = clock.start ? Date.parse(clock.date(0)) - Date.parse(old.date(0)) : 0;
  const follow = (time) => {
    if (!old.wall(time)) return time;
    if (!clock.start) return Math.max(0, old.number(time));
    const moment = clock.moment(isoText(Date.parse(`${old.wall(time)}Z`) + days));
    return typeof time === "number" && Math.abs(clock.number(moment) - time) * clock.seconds < 1 ? time : moment;
  };
  const moved = (holder, ...names) => ({ ...holder, ...Object.fromEntries(names.map((name) => [name, follow(holder[name])])) });
  const shift = (one) => ({ ...moved(one, "from", "until", "overtime_from"), breaks: one.breaks?.map((pause) => moved(pause, "from", "start_by")) });
  return {
    ...edited,
    jobs: instance.jobs.map((job) => ({ ...moved(job, "due"), windows: job.windows?.map((window) => moved(window, "from", "start_by", "end_by")) })),
    machines: instance.machines?.map((machine) => ({ ...machine, shifts: machine.shifts?.map(shift) })),
    pins: instance.pins?.map((pin) => moved(pin, "start")),
  };
}

export const withoutPins = (instance, keys) => ({ ...instance, pins: instance.pins?.filter((pin) => !keys.has(keyOf(pin))) });

/** Without `skills`, each machine is its own. Once they part, that must be written out. */
function withSkillsNamed(instance) {
  const machines = machinesOf(instance);
  if (instance.skills) return { ...instance, machines };
  const { progress } = instance;
  const named = (step) => ({ skill: step.machine, ...step });
  return {
    ...instance, skills: skillsOf(instance),
    machines: machines.map((machine) => ({ ...machine, skills: [machine.id] })),
    progress: progress && { ...progress, steps: progress.steps?.map(named) },
  };
}

const followed = (ids, follow) => ids?.map(follow).filter((id) => id !== undefined);

const kept = (list, change) => list?.map(change).filter(Boolean);

/** `change` gives each mention of an operation anew, or nothing to drop what mentions it. */
function mapOperations(instance, change) {
  const { links, pins, progress, previous } = instance;
  const link = (one) => change(one.first) && change(one.then) && { ...one, first: change(one.first), then: change(one.then) };
  return {
    ...instance, links: kept(links, link), pins: kept(pins, change),
    progress: progress && { ...progress, steps: kept(progress.steps, change) },
    previous: previous && { ...previous, routes: previous.routes?.map((route) => ({ ...route, steps: kept(route.steps, change) })) },
  };
}
