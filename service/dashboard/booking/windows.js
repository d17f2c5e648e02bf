// The windows that can be offered to a caller in one plan.
import { DAY, isoText } from "../clock.js";
import { machinesOf } from "../instance.js";

const MOST = 60; // in one request
const OPEN_SHIFT_HOURS = 9; // taken for a shift that has no end, unless the plan is longer
const PARTS = 6; // of a shift, where times have no unit

/** Each `{from, start_by}`: so many hours long, from full hours, over the crews' shifts from `now` on. */
export function windowsOf({ instance, clock, solution }, hours, now) {
  const openEnd = (from) => Math.max(solution.makespan, clock.seconds ? from + clock.minutes(60 * OPEN_SHIFT_HOURS) : 0);
  const shifts = machinesOf(instance).flatMap((machine) => machine.shifts ?? [{}]).map(({ from = 0, until }) => {
    const opens = Math.max(0, clock.number(from));
    return [opens, clock.number(until) ?? openEnd(opens)];
  });
  const windows = [];
  for (const [opens, closes] of merged(shifts)) {
    const length = clock.seconds ? clock.minutes(60 * hours) : Math.ceil((closes - opens) / PARTS) || 1;
    const first = clock.wall(opens) ? clock.number(clock.moment(`${clock.wall(opens).slice(0, 13)}:00:00`)) : opens;
    const passed = Math.max(0, Math.floor((now - first) / length));
    for (let from = first + passed * length; from < closes && windows.length < MOST; from += length) {
      windows.push({ from: Math.max(0, from), start_by: Math.min(from + length, closes) });
    }
  }
  return windows.filter(({ start_by: startBy }) => startBy > now);
}

function merged(spans) {
  const stretches = [];
  for (const [from, until] of spans.toSorted(([one], [other]) => one - other)) {
    const last = stretches.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], until);
    else stretches.push([from, until]);
  }
  return stretches;
}

/** The start of the day after the plan's last, at the plan's own hour. */
export function nextStart({ clock, solution }) {
  const date = isoText(Date.parse(clock.date(solution.makespan)) + DAY).slice(0, 10);
  return clock.moment(date + clock.wall(0).slice(10));
}
