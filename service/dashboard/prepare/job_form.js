import { Clock } from "../clock.js";
import { make } from "../dom.js";
import { durationsOf, freeName, jobsOf, keyOf, same, skillsOf } from "../instance.js";
import { askInDialog } from "./dialog.js";
import { withJob, withoutPins } from "./edits.js";
import { checkField, detailsField, fieldRow, group, listField, numberField, textField, timeField } from "./fields.js";
import { goodsPart, setupPart, staffingPart, workField } from "./job_rules.js";
import { placeField } from "./place_field.js";

/**
 * Resolves to the instance with that job edited, or to null. At the end of the list, the job is new and starts as `fresh`.
 * In a plan, `isPlanned`, a job keeps its name and its pins, and is cancelled rather than removed.
 */
export function editJob(instance, position, { fresh = {}, isPlanned = false, title = "A new job" } = {}) {
  const [clock, skills, old] = [new Clock(instance), skillsOf(instance), jobsOf(instance)[position]];
  const job = old ?? { durations: {}, ...fresh };
  const near = instance.progress?.now ?? job.due ?? 0;
  const name = textField("Name", job.id, { required: true, pattern: ".*\\S.*", readOnly: Boolean(old) && isPlanned });
  const place = placeField(instance, "Place", job.location, {}, () => freeName(instance.locations ?? [], name.read()));
  const work = workField(skills, durationsOf(job, skills), clock.unit);
  const windows = listField("Windows: the work lies within one", "window", job.windows, (window) => group({
    from: timeField(clock, "Opens", window.from, { near }),
    start_by: timeField(clock, "Start by", window.start_by, { near: window.from ?? near }),
    end_by: timeField(clock, "Done by", window.end_by, { near: window.from ?? near }),
  }));
  const due = timeField(clock, "Late if it starts after", job.due, { near });
  const priority = numberField("Priority: higher is left out last", job.priority, { step: 1, placeholder: 0 });
  const penalty = numberField("May be left out, at a cost of", job.penalty);
  const shared = checkField("Several crews may work here at once", job.exclusive === false);
  const details = detailsField(job.details, jobsOf(instance), ["address", "phone", "note"]);
  const setup = instance.locations && setupPart(instance, job, position, clock.unit);
  const rules = [instance.skills && staffingPart, instance.network && goodsPart].filter(Boolean).map((part) => part(instance, job, position, isPlanned));
  const pins = (isPlanned ? [] : (instance.pins ?? [])).filter((pin) => old && same(pin.job, old.id)).map((pin) => {
    const where = [pin.machine, pin.start === undefined ? undefined : clock.when(pin.start)].filter((part) => part !== undefined);
    return { pin, ...checkField(`${pin.skill} stays pinned to ${where.join(", ")}`, true) };
  });

  const saved = () => {
    const edited = {
      ...job, id: name.read(), location: place.read(), durations: work.read(), windows: windows.read(), due: due.read(),
      priority: priority.read(), penalty: penalty.read(), exclusive: shared.read() ? false : undefined, details: details.read(),
    };
    const freed = new Set(pins.filter(({ read }) => !read()).map(({ pin }) => keyOf(pin)));
    const placed = place.addTo(withJob(withoutPins(instance, freed), position, edited));
    return [setup, ...rules].filter(Boolean).reduce((result, part) => part.apply(result), placed);
  };
  return askInDialog({
    title: old ? `Job ${old.id}` : title,
    nodes: [
      name.node, ...(instance.network ? [place.node] : []), work.node, windows.node, fieldRow(due),
      fieldRow(priority, penalty, ...(setup ? [setup] : [])), make("div", { className: "stack" }, shared.node, ...pins.map(({ node }) => node)),
      details.node, ...rules.map(({ node }) => node),
    ],
    saved,
    removed: old && !isPlanned && instance.jobs.length > 1 && (() => withJob(instance, position)),
    pointers: ["/jobs", "/locations", "/groups", "/shipments"],
  });
}
