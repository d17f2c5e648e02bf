import { Clock } from "../clock.js";
import { make } from "../dom.js";
import { durationsOf, jobsOf, keyOf, same, skillsOf } from "../instance.js";
import { askInDialog } from "./dialog.js";
import { withJob, withoutPins } from "./edits.js";
import { checkField, group, listField, numberField, section, textField, timeField } from "./fields.js";
import { placeField } from "./place_field.js";

/**
 * Resolves to the instance with that job edited, or to null. At the end of the list, the job is new and starts as `fresh`.
 * In a plan, `isPlanned`, a job keeps its name and its pins, and is cancelled rather than removed.
 */
export function editJob(instance, position, { fresh = {}, isPlanned = false } = {}) {
  const [clock, skills, old] = [new Clock(instance), skillsOf(instance), jobsOf(instance)[position]];
  const job = old ?? { durations: {}, ...fresh };
  const near = instance.progress?.now ?? job.due ?? 0;
  const name = textField("Name", job.id, { required: true, pattern: ".*\\S.*", readOnly: Boolean(old) && isPlanned });
  const place = placeField(instance, "Place", job.location, { required: Boolean(instance.network) });
  const durations = durationsOf(job, skills);
  const work = skills.map((skill) => numberField(String(skill), durations.get(String(skill))));
  const windows = listField("Windows: the work lies within one", "window", job.windows, (window) => group({
    from: timeField(clock, "Opens", window.from, { near }),
    end_by: timeField(clock, "Done by", window.end_by, { near: window.from ?? near }),
    ...(window.start_by !== undefined && { start_by: timeField(clock, "Start by", window.start_by) }),
  }));
  const due = timeField(clock, "Late if it starts after", job.due, { near });
  const penalty = numberField("May be left out, at a cost of", job.penalty);
  const shared = checkField("Several crews may work here at once", job.exclusive === false);
  const pins = (isPlanned ? [] : (instance.pins ?? [])).filter((pin) => old && same(pin.job, old.id)).map((pin) => {
    const where = [pin.machine, pin.start === undefined ? undefined : clock.when(pin.start)].filter((part) => part !== undefined);
    return { pin, ...checkField(`${pin.skill} stays pinned to ${where.join(", ")}`, true) };
  });

  const saved = () => {
    const needed = skills.map((skill, k) => [skill, work[k].read()]).filter(([, time]) => time !== undefined);
    const edited = {
      ...job, id: name.read(), location: place.read(), durations: Object.fromEntries(needed),
      windows: windows.read(), due: due.read(), penalty: penalty.read(), exclusive: shared.read() ? false : undefined,
    };
    const freed = new Set(pins.filter(({ read }) => !read()).map(({ pin }) => keyOf(pin)));
    return place.addTo(withJob(withoutPins(instance, freed), position, edited));
  };
  const fields = (...parts) => make("div", { className: "fields" }, ...parts.map(({ node }) => node));
  return askInDialog({
    title: old ? `Job ${old.id}` : "A new job",
    nodes: [
      name.node, ...(instance.network ? [place.node] : []),
      section(`Work${clock.unit ? ` in ${clock.unit}` : ""}; empty where it is not needed`, fields(...work)),
      windows.node, fields(due, penalty), shared.node, ...pins.map(({ node }) => node),
    ],
    saved,
    removed: old && !isPlanned && instance.jobs.length > 1 && (() => withJob(instance, position)),
    pointers: ["/jobs", "/locations"],
  });
}
