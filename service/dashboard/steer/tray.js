// What can be done about a job that is left out: a remedy, a crew to give it to, or another day.
import { askToCarry } from "../booking/carrying.js";
import { $, announce, button, make, makeShape, option } from "../dom.js";
import { durationsOf, jobsOf, machinesOf, same, skillsOf, skillsOfMachine, without } from "../instance.js";
import { reporting } from "../problems.js";
import { capital, ofCrews } from "../words.js";
import { joined } from "./pending.js";
import { replanOf, tryReplan } from "./updates.js";

const TRIAL_SECONDS = 0.3;

export function trayCard(desk, card, { job: id, remedies = [] }) {
  const { plan, pending } = desk;
  const job = jobsOf(plan.instance).find((one) => same(one.id, id));
  const remedyButton = (remedy) => button(capital(ofCrews(remedy.detail)), reporting(() => apply(desk, id, remedy)), { className: "remedy" });

  // The pin may be why it is left out.
  const pins = (plan.instance.pins ?? []).filter((pin) => same(pin.job, id));
  const able = plan.crews.filter((crew) => skillFor(plan, job, crew) !== undefined);
  const crews = make("select", { ariaLabel: `Give ${id} to a crew` }, option("", "Give it to…"), ...able.map((crew) => option(crew.position, crew.id)));
  crews.onchange = () => crews.value && give(desk, job, plan.crews[crews.value]);
  card.append(
    make("div", { className: "remedies" }, ...remedies.map(remedyButton)),
    make("div", { className: "actions" }, ...[
      able.length && crews, button("Another day…", reporting(() => askToCarry(desk, job))),
      pins.length && button("Unpin", () => pins.forEach((pin) => pending.unpin(pin))), ...desk.actionsFor(id),
    ].filter(Boolean)),
  );
  if (able.length) attachDragging(desk, job, card.querySelector(".subject"));
  return card;
}

/** A remedy was tried when the plan was made. Since then its room may have gone, and it may cancel a job for nothing. */
async function apply(desk, job, { detail, update }) {
  const { plan, pending, day } = desk;
  const [part, now, steps] = [without(update, "now"), Math.max(desk.now ?? 0, plan.now), day?.waitingSteps(pending) ?? []];
  if (now > plan.now || steps.length || pending.entries.size) {
    const trial = replanOf(plan, joined(pending.update(now), { ...part, steps }), { steadiness: 1, seconds: TRIAL_SECONDS });
    const { unassigned } = await tryReplan(plan, trial);
    if (unassigned.some((entry) => same(entry.job, job))) return announce(`This no longer makes room for ${job}. Replan to get fresh remedies.`);
  }
  if (desk.signal.aborted) return undefined;
  pending.report(`remedy ${job}`, `${job}: ${ofCrews(detail)}`, part);
  return desk.replan();
}

/** The first of the job's skills that the crew has and may use there. */
function skillFor({ instance }, job, crew) {
  const isNamed = (ids) => ids?.some((id) => same(id, crew.id));
  if (isNamed(job.forbidden_machines) || isNamed(job.allowed_machines) === false) return undefined;
  const needed = durationsOf(job, skillsOf(instance));
  const machine = machinesOf(instance).find(({ id }) => same(id, crew.id));
  return skillsOfMachine(instance, machine).find((skill) => {
    const time = needed.get(String(skill));
    return typeof time === "object" ? Object.hasOwn(time, crew.id) : time !== undefined;
  });
}

function give(desk, job, crew) {
  const skill = skillFor(desk.plan, job, crew);
  if (skill === undefined) return announce(`${crew.id} cannot do ${job.id}.`);
  desk.pending.give(job, skill, crew);
  return $("replan").focus();
}

function attachDragging(desk, job, handle) {
  const { timeline } = desk;
  const crewAt = (event) => {
    const { crew, isInside } = timeline.at(event) ?? {};
    const frame = timeline.frame.getBoundingClientRect();
    return isInside && event.clientY >= frame.top && event.clientY <= frame.bottom ? crew : undefined;
  };
  const highlight = (crew) => timeline.layer("target", () => {
    if (!crew) return [];
    const { row, width } = timeline.plot;
    const tone = skillFor(desk.plan, job, crew) === undefined ? "target unable" : "target";
    return [makeShape("rect", { x: 4, y: timeline.y(crew) - row / 2, width: width - 8, height: row, rx: 6, class: tone })];
  });
  const label = make("div", { className: "dragged" }, String(job.id));

  handle.classList.add("handle");
  handle.title = "Drag it onto a crew";
  handle.onpointerdown = (event) => event.button === 0 && handle.setPointerCapture(event.pointerId);
  handle.onpointermove = (event) => {
    if (!handle.hasPointerCapture(event.pointerId)) return;
    document.body.append(label);
    label.style.translate = `${event.clientX + 10}px ${event.clientY + 10}px`;
    if (event.clientY < 60) scrollBy(0, -20); // the timeline may be out of sight above
    highlight(crewAt(event));
  };
  handle.onpointerup = (event) => label.isConnected && crewAt(event) && give(desk, job, crewAt(event));
  handle.onlostpointercapture = () => {
    label.remove();
    highlight(undefined);
  };
}
