// The parts of a job's form that most jobs leave empty. Each is `{node, apply}`, and `apply` edits the instance.
import { make, option } from "../dom.js";
import { jobsOf, machinesOf, same, skillsOf } from "../instance.js";
import { withLocation } from "./edits.js";
import { amountField, checkField, fieldRow, folded, group, listField, numberField, section, textField } from "./fields.js";

const STANCES = { may: "May do it", preferred: "Preferred", never: "Must not" };
const USUAL_PENALTY = 10;

const withFields = (instance, position, fields) => ({ ...instance, jobs: instance.jobs.with(position, { ...instance.jobs[position], ...fields }) });

const unlessEmpty = (list) => (list.length ? list : undefined);

/** Who may do the job, and who should. In a draft, also the other jobs that go to the same crew. */
export function staffingPart(instance, job, position, isPlanned) {
  const has = (ids, id) => ids?.some((one) => same(one, id));
  const stanceOf = ({ id }) => {
    if (has(job.forbidden_machines, id) || has(job.allowed_machines, id) === false) return "never";
    return has(job.prefers?.machines, id) ? "preferred" : "may";
  };
  const crews = machinesOf(instance).map((machine) => ({
    id: machine.id, was: stanceOf(machine),
    menu: make("select", {}, ...Object.entries(STANCES).map(([stance, words]) => option(stance, words, stance === stanceOf(machine)))),
  }));
  const penalty = numberField("A crew that is not preferred costs", job.prefers?.penalty, { placeholder: USUAL_PENALTY });
  const together = !isPlanned && groupPart(instance, job, position);
  const withStance = (...stances) => crews.filter(({ menu }) => stances.includes(menu.value)).map(({ id }) => id);

  const apply = (edited) => {
    const isAsItWas = crews.every(({ was, menu }) => was === menu.value) && penalty.read() === job.prefers?.penalty;
    const barred = job.allowed_machines
      ? { allowed_machines: withStance("may", "preferred"), forbidden_machines: undefined } : { forbidden_machines: unlessEmpty(withStance("never")) };
    const prefers = unlessEmpty(withStance("preferred")) && { machines: withStance("preferred"), penalty: penalty.read() ?? USUAL_PENALTY };
    const staffed = isAsItWas ? edited : withFields(edited, position, { ...barred, prefers });
    return together ? together.apply(staffed) : staffed;
  };
  const menus = make("div", { className: "fields" }, ...crews.map(({ id, menu }) => make("label", {}, String(id), menu)));
  const isSet = crews.some(({ was }) => was !== "may") || together?.isSet;
  return { node: folded("Who does it", isSet, menus, fieldRow(penalty), ...(together ? [together.node] : [])), apply };
}

function groupPart(instance, job, position) {
  const isIn = ({ jobs }, id) => jobs.some((one) => same(one, id));
  const memberships = [...(instance.groups ?? []).entries()].filter(([, one]) => isIn(one, job.id)).map(([index, one]) => {
    const others = one.jobs.filter((id) => !same(id, job.id));
    const named = others.slice(0, 4).join(", ") + (others.length > 4 ? ` and ${others.length - 4} more` : "");
    return { index, ...checkField(`Shares ${one.max_machines > 1 ? `${one.max_machines} crews` : "its crew"} with ${named || "no other job"}`, true) };
  });
  const partner = textField("The same crew as the job", undefined, { suggestions: jobsOf(instance).map(({ id }) => id) });
  const apply = (edited) => {
    const { id } = edited.jobs[position];
    const left = memberships.filter(({ read }) => !read()).map(({ index }) => index);
    const groups = (edited.groups ?? []).map((one, k) => (left.includes(k) ? { ...one, jobs: one.jobs.filter((other) => !same(other, id)) } : one));
    const joined = partner.read() === undefined ? [] : [{ jobs: [partner.read(), id] }];
    return { ...edited, groups: unlessEmpty([...groups.filter(({ jobs }) => jobs.length), ...joined]) };
  };
  return { node: make("div", { className: "stack" }, ...memberships.map(({ node }) => node), partner.node), apply, isSet: memberships.length > 0 };
}

/** What is brought, what is taken away, and in a draft what goes on to another job. */
export function goodsPart(instance, job, position, isPlanned) {
  const [delivery, pickup] = [amountField(instance, "Delivery", job.delivery), amountField(instance, "Pickup", job.pickup)];
  const skills = skillsOf(instance);
  const carrier = make("select", {}, option("", "Its only one"), ...skills.map((skill) => option(skill, skill, same(skill, job.carried_by))));
  const isOwn = (id) => ({ from }) => same(from, id);
  const own = (instance.shipments ?? []).filter(isOwn(job.id));
  const shipments = !isPlanned && listField("Shipments from here to another job", "shipment", unlessEmpty(own), ({ to, amount }) => group({
    to: textField("To the job", to, { required: true, suggestions: jobsOf(instance).map(({ id }) => id) }), amount: amountField(instance, "Amount", amount),
  }));

  const apply = (edited) => {
    const { id } = edited.jobs[position];
    const loaded = withFields(edited, position, { delivery: delivery.read(), pickup: pickup.read(), carried_by: skills[carrier.selectedIndex - 1] });
    const sent = shipments && (shipments.read() ?? []);
    const isAsItWas = !sent || JSON.stringify(sent) === JSON.stringify(own.map(({ to, amount }) => ({ to, amount })));
    if (isAsItWas) return loaded;
    return { ...loaded, shipments: unlessEmpty([...(edited.shipments ?? []).filter((one) => !isOwn(id)(one)), ...sent.map((one) => ({ from: id, ...one }))]) };
  };
  const nodes = [delivery.node, pickup.node, skills.length > 1 && make("label", {}, "The skill whose crew hands it over", carrier), shipments?.node];
  return { node: folded("Goods", job.delivery !== undefined || job.pickup !== undefined || own.length > 0, ...nodes.filter(Boolean)), apply };
}

/** The time for parking, which belongs to the job's place. */
export function setupPart(instance, job, position, unit) {
  const placeIn = ({ locations }, id) => locations?.find((place) => same(place.id, id));
  const before = placeIn(instance, job.location)?.setup;
  const setup = numberField(`Parking there${unit ? `, in ${unit}` : ""}`, before);
  const apply = (edited) => {
    const { location } = edited.jobs[position];
    return setup.read() === before ? edited : withLocation(edited, { id: placeIn(edited, location)?.id ?? location, setup: setup.read() });
  };
  return { node: setup.node, apply };
}

/** A duration for each skill. One that is given by crew has a field for each of those crews. */
export function workField(skills, durations, unit) {
  const fields = skills.map((skill) => {
    const time = durations.get(String(skill));
    if (typeof time !== "object") return numberField(String(skill), time);
    const byCrew = group(Object.fromEntries(Object.entries(time).map(([crew, own]) => [crew, numberField(`${skill} by ${crew}`, own)])));
    return { node: byCrew.node, read: () => (Object.keys(byCrew.read()).length ? byCrew.read() : undefined) };
  });
  return {
    node: section(`Work${unit ? ` in ${unit}` : ""}; empty where it is not needed`, fieldRow(...fields)),
    read: () => Object.fromEntries(skills.map((skill, k) => [skill, fields[k].read()]).filter(([, time]) => time !== undefined)),
  };
}
