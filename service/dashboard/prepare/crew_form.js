import { Clock, DAY, isoText } from "../clock.js";
import { make } from "../dom.js";
import { freeName, machinesOf, same, skillsOf, skillsOfMachine } from "../instance.js";
import { askInDialog } from "./dialog.js";
import { withMachine } from "./edits.js";
import {
  amountField, checkField, detailsField, fieldRow, folded, group, listField, numberField, scaledField, section, textField, timeField,
} from "./fields.js";
import { placeField } from "./place_field.js";

/**
 * Resolves to the instance with that crew edited, or to null. At the end of the list, the crew is new.
 * In a plan, `isPlanned`, a crew keeps its name, and is taken out rather than removed.
 */
export function editCrew(instance, position, { isPlanned = false } = {}) {
  const [clock, skills, machines] = [new Clock(instance), skillsOf(instance), machinesOf(instance)];
  const old = machines[position];
  const crew = old ?? { shifts: machines.at(-1).shifts, costs: machines.at(-1).costs, capacity: machines.at(-1).capacity };
  const name = textField("Name", crew.id, { required: true, pattern: ".*\\S.*", readOnly: Boolean(old) && isPlanned });
  const [speed, pace] = [speedField("Speed on the road, in %", crew.travel_factor), speedField("Pace at work, in %", crew.work_factor)];
  const [rates, limits] = [ratesField(instance, clock, crew.costs), limitsField(instance, clock, crew)];
  const capacity = amountField(instance, "Capacity", crew.capacity);
  const details = detailsField(crew.details, machines, ["phone"]);
  const own = old ? skillsOfMachine(instance, old) : skills;
  const able = skills.map((skill) => checkField(String(skill), own.some((one) => same(one, skill))));
  const namedAfter = (role) => () => freeName(instance.locations ?? [], `${name.read()}’s ${role}`);
  const start = placeField(instance, "Starts at", crew.start_location, { placeholder: "The depot" }, namedAfter("start"));
  const end = placeField(instance, "Ends at", crew.end_location, { placeholder: "Where it starts" }, namedAfter("end"));
  const stays = checkField("Its day ends at its last job", crew.returns === false);
  const shifts = listField("Shifts", "shift", crew.shifts, (shift) => shiftField(clock, shift), (last) => nextDay(clock, last));

  const saved = () => {
    const chosen = skills.filter((_, k) => able[k].read());
    const isAsItWas = old && chosen.length === own.length && chosen.every((skill) => own.some((one) => same(one, skill)));
    const edited = {
      ...crew, id: name.read(), ...(!isAsItWas && { skills: chosen }),
      travel_factor: speed.read(), work_factor: pace.read(), costs: rates.read(), capacity: capacity.read(), ...limits.read(), details: details.read(),
      start_location: start.read(), end_location: stays.read() ? undefined : end.read(),
      returns: stays.read() ? false : undefined, shifts: shifts.read(),
    };
    return end.addTo(start.addTo(withMachine(instance, position, edited)));
  };
  return askInDialog({
    title: old ? `Crew ${old.id}` : "A new crew",
    nodes: [
      fieldRow(name, ...(instance.network ? [speed] : []), pace), section("Skills", make("div", { className: "actions" }, ...able.map(({ node }) => node))),
      ...(instance.network ? [start.node, end.node, stays.node] : []), shifts.node,
      folded("Rates", crew.costs, rates.node), folded("Capacity and limits", crew.capacity !== undefined || limits.isSet, capacity.node, limits.node),
      details.node,
    ],
    saved,
    removed: old && !isPlanned && machines.length > 1 && (() => withMachine(instance, position)),
    pointers: ["/machines", "/locations"],
  });
}

/** A factor on times, shown as a speed. */
function speedField(label, factor) {
  const percent = Number((100 / (factor ?? 1)).toPrecision(4));
  const field = numberField(label, percent, { min: Math.min(1, percent), required: true });
  return { node: field.node, read: () => (field.read() === percent ? factor : 100 / field.read()) };
}

const lengthUnit = ({ network }) => (["haversine", "roads"].includes(network?.type) ? "km" : "unit of distance");

/** The API prices a unit of time, and people an hour. */
function ratesField(instance, clock, costs) {
  const [unit, factor] = clock.seconds ? ["hour", clock.minutes(60)] : ["unit", 1];
  const timed = (name, words) => scaledField(`Per ${unit} ${words}`, costs?.[name], factor);
  const fields = group({
    fixed: numberField("For each shift with work", costs?.fixed),
    per_time: timed("per_time", "out"), per_overtime: timed("per_overtime", "of overtime, on top"),
    per_distance: numberField(`Per ${lengthUnit(instance)}`, costs?.per_distance),
    per_travel: timed("per_travel", "of driving"), per_work: timed("per_work", "of work"),
  });
  return { node: fields.node, read: () => (Object.keys(fields.read()).length || (costs && !Object.keys(costs).length) ? fields.read() : undefined) };
}

function limitsField(instance, clock, crew) {
  const unit = clock.unit ?? "time";
  const labels = {
    max_steps: "Most jobs", max_duration: `Most ${unit} out`, max_travel: `Most ${unit} of driving`,
    max_distance: `Longest way, in ${lengthUnit(instance)}`,
  };
  const fields = Object.entries(labels).map(([name, label]) => [name, numberField(label, crew[name], name === "max_steps" ? { step: 1 } : {})]);
  return {
    node: section("In each shift", fieldRow(...fields.map(([, field]) => field))), isSet: fields.some(([name]) => crew[name] !== undefined),
    read: () => Object.fromEntries(fields.map(([name, field]) => [name, field.read()])),
  };
}

function shiftField(clock, shift) {
  const from = timeField(clock, "Shift starts", shift.from ?? 0);
  const after = () => from.read();
  const opens = { node: from.node, read: () => (from.read() === 0 ? shift.from : from.read()) };
  const breakField = (pause) => group({
    duration: numberField(`Length${clock.unit ? ` in ${clock.unit}` : ""}`, pause.duration, { required: true }),
    from: timeField(clock, "Break from", pause.from, { after }),
    start_by: timeField(clock, "Break starts by", pause.start_by, { after }),
  });
  const breaks = listField("Breaks", "break", shift.breaks, breakField, () => ({ duration: clock.minutes(30) }));
  const [overtime, until] = [timeField(clock, "Overtime from", shift.overtime_from, { after }), timeField(clock, "Shift ends", shift.until, { after })];
  return group({ from: opens, until, overtime_from: overtime, breaks }, "fields shift");
}

/** The same hours on the wall, a day later. */
function nextDay(clock, shift) {
  if (!shift || !clock.wall(0)) return {};
  const later = (time) => (clock.wall(time) ? clock.moment(isoText(Date.parse(`${clock.wall(time)}Z`) + DAY)) : undefined);
  const breaks = shift.breaks?.map((pause) => ({ ...pause, from: later(pause.from), start_by: later(pause.start_by) }));
  return { from: later(shift.from ?? 0), until: later(shift.until), overtime_from: later(shift.overtime_from), breaks };
}
