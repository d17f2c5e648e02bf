import { Clock, DAY, isoText } from "../clock.js";
import { make } from "../dom.js";
import { machinesOf, same, skillsOf, skillsOfMachine } from "../instance.js";
import { askInDialog } from "./dialog.js";
import { withMachine } from "./edits.js";
import { checkField, group, listField, numberField, section, textField, timeField } from "./fields.js";
import { placeField } from "./place_field.js";

/** Resolves to the instance with that crew edited, or to null. At the end of the list, the crew is new. */
export function editCrew(instance, position) {
  const [clock, skills, machines] = [new Clock(instance), skillsOf(instance), machinesOf(instance)];
  const old = machines[position];
  const crew = old ?? { shifts: machines.at(-1).shifts };
  const name = textField("Name", crew.id, { required: true, pattern: ".*\\S.*" });
  const percent = Number((100 / (crew.travel_factor ?? 1)).toPrecision(4));
  const speed = numberField("Speed on the road, in %", percent, { min: Math.min(1, percent), required: true });
  const own = old ? skillsOfMachine(instance, old) : skills;
  const able = skills.map((skill) => checkField(String(skill), own.some((one) => same(one, skill))));
  const start = placeField(instance, "Starts at", crew.start_location, { placeholder: "The depot" });
  const end = placeField(instance, "Ends at", crew.end_location, { placeholder: "Where it starts" });
  const stays = checkField("Its day ends at its last job", crew.returns === false);
  const shifts = listField("Shifts", "shift", crew.shifts, (shift) => shiftField(clock, shift), (last) => nextDay(clock, last));

  const saved = () => {
    const chosen = skills.filter((_, k) => able[k].read());
    const isAsItWas = old && chosen.length === own.length && chosen.every((skill) => own.some((one) => same(one, skill)));
    const edited = {
      ...crew, id: name.read(), ...(!isAsItWas && { skills: chosen }),
      travel_factor: speed.read() === percent ? crew.travel_factor : 100 / speed.read(),
      start_location: start.read(), end_location: stays.read() ? undefined : end.read(),
      returns: stays.read() ? false : undefined, shifts: shifts.read(),
    };
    return end.addTo(start.addTo(withMachine(instance, position, edited)));
  };
  const fields = (className, ...parts) => make("div", { className }, ...parts.map(({ node }) => node));
  return askInDialog({
    title: old ? `Crew ${old.id}` : "A new crew",
    nodes: [
      fields("fields", name, ...(instance.network ? [speed] : [])), section("Skills", fields("actions", ...able)),
      ...(instance.network ? [start.node, end.node, stays.node] : []), shifts.node,
    ],
    saved,
    removed: old && machines.length > 1 && (() => withMachine(instance, position)),
    pointers: ["/machines", "/locations"],
  });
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
  return group({ from: opens, until: timeField(clock, "Shift ends", shift.until, { after }), breaks }, "fields shift");
}

/** The same hours on the wall, a day later. */
function nextDay(clock, shift) {
  if (!shift || !clock.wall(0)) return {};
  const later = (time) => (clock.wall(time) ? clock.moment(isoText(Date.parse(`${clock.wall(time)}Z`) + DAY)) : undefined);
  const breaks = shift.breaks?.map((pause) => ({ ...pause, from: later(pause.from), start_by: later(pause.start_by) }));
  return { from: later(shift.from ?? 0), until: later(shift.until), breaks };
}
