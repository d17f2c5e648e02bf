// Booking a caller, who is asked who they are, where, and for what work.
import { addressOf } from "../details.js";
import { $, make } from "../dom.js";
import { freeName, jobsOf, same, skillsOf } from "../instance.js";
import { amountField, fieldRow, textField } from "../prepare/fields.js";
import { workField } from "../prepare/job_rules.js";
import { placeField } from "../prepare/place_field.js";
import { Booking } from "./booking.js";
import { PlaceMap } from "./place_map.js";

/** The names that the plan's jobs use for these details, so that a booked job reads like the others. */
const DETAILS = { Address: /address|street|adres|anschrift|stra(ss|ß)e/i, Phone: /phone|^tel|mobil/i, Note: /note|remark|comment|notiz/i };

export async function askToBook(desk) {
  const { plan } = desk;
  const hasMap = plan.instance.locations?.some(({ lat }) => lat !== undefined);
  const form = callerForm(plan, () => {
    map?.mark(form.place.location());
    booking.look();
  });
  const booking = new Booking(desk, form.read);
  $("booking-wish").replaceChildren(form.node);
  booking.open("Book a caller");
  $("booking-map").hidden = !hasMap;
  const map = hasMap ? new PlaceMap($("booking-map"), plan, form.place.pick, booking.closed.signal) : undefined;
  await map?.addBackdrop();
}

/** `read` gives `{job, location}`, or a sentence that says what is missing. */
function callerForm({ instance, clock }, onchange) {
  const [jobs, skills] = [jobsOf(instance), skillsOf(instance)];
  const used = [...new Set(jobs.flatMap(({ details }) => Object.keys(details ?? {})))];
  const name = textField("Name", undefined, { autofocus: true });
  const addresses = new Map(jobs.filter(({ details }) => addressOf(details)).map((job) => [addressOf(job.details), job.location]));
  const details = Object.entries(DETAILS).map(([label, pattern]) => ({
    key: used.find((key) => pattern.test(key)) ?? label.toLowerCase(),
    ...textField(label, undefined, label === "Address" ? { suggestions: [...addresses.keys()] } : { type: label === "Phone" ? "tel" : "text" }),
  }));
  const nameForNew = () => freeName(instance.locations, name.read() ?? "Caller");
  const place = placeField(instance, "Known place", undefined, {}, nameForNew);
  const work = workField(skills, new Map(), clock.unit);
  const delivery = instance.machines?.some(({ capacity }) => capacity !== undefined) ? amountField(instance, "Delivery") : undefined;
  details[0].input.onchange = ({ target }) => addresses.has(target.value) && place.choose(addresses.get(target.value));

  const read = () => {
    const durations = work.read();
    if (jobs.some(({ id }) => same(id, name.read() ?? null))) return `There is a job called ${name.read()} already. Give this one another name.`;
    if (instance.network && !place.isComplete()) return "Type the place or click it on the map, and the free windows appear here.";
    if (!Object.keys(durations).length) return "Say how long the work takes, and the free windows appear here.";
    const texts = details.filter((field) => field.read()).map((field) => [field.key, field.read()]);
    const job = {
      id: name.read() ?? freeName(jobs, "Caller"), location: place.read(), durations, delivery: delivery?.read(),
      ...(texts.length && { details: Object.fromEntries(texts) }),
    };
    return { job, location: place.location() };
  };
  const node = make(
    "div", { className: "stack", oninput: onchange, onchange },
    fieldRow(name, details[1]), fieldRow(details[0], details[2]), ...(instance.network ? [place.node] : []),
    work.node, ...(delivery ? [delivery.node] : []),
  );
  return { node, read, place };
}
