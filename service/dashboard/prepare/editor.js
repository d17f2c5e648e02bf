// The draft's jobs, crews and skills as lists, each row with its form.
import { Clock } from "../clock.js";
import { addressOf, plainLetters, searchText } from "../details.js";
import { $, button, make, option, row } from "../dom.js";
import { durationsOf, jobsOf, machinesOf, same, skillsOf, skillsOfMachine } from "../instance.js";
import { amount, count } from "../words.js";
import { editCrew } from "./crew_form.js";
import { draft } from "./draft.js";
import { withRank, withSkill } from "./edits.js";
import { editJob } from "./job_form.js";

const LISTED_JOBS = 300;
const FORMS = { jobs: editJob, machines: editCrew };

/** For a fault's pointer: a button that opens the form where it can be put right. */
export function subjectOf(pointer) {
  const [, list, position] = /^\/(jobs|machines)\/(\d+)/.exec(pointer) ?? [];
  const one = list && draft.instance && { jobs: jobsOf, machines: machinesOf }[list](draft.instance)[position];
  return one ? button(`${one.id}:`, () => open(list, Number(position)), { className: "link" }) : null;
}

async function open(list, position) {
  const edited = await FORMS[list](draft.instance, position);
  if (!edited) return;
  draft.edit(edited);
  ($(`${list}-${position}`) ?? $(`add-${list}`)).focus();
}

const opener = (list, position, name) => button(String(name), () => open(list, position), { className: "link", id: `${list}-${position}` });

$("add-jobs").onclick = () => open("jobs", draft.instance.jobs.length);
$("add-machines").onclick = () => open("machines", machinesOf(draft.instance).length);
$("job-filter").oninput = () => showJobs(draft.instance);
$("new-skill").onsubmit = (event) => {
  event.preventDefault();
  if (renameSkill($("skill-name"))) $("skill-name").value = "";
};

draft.addEventListener("open", () => {
  $("job-filter").value = "";
});
draft.addEventListener("change", () => {
  const { instance } = draft;
  $("editor").hidden = !instance;
  if (!instance) return;
  const focused = document.activeElement.id;
  showJobs(instance);
  showCrews(instance);
  showSkills(instance);
  if (focused) $(focused)?.focus();
});

function showJobs(instance) {
  const [clock, skills, wanted] = [new Clock(instance), skillsOf(instance), plainLetters($("job-filter").value)];
  const found = [...jobsOf(instance).entries()].filter(([, job]) => searchText(job).includes(wanted));
  const linked = new Set(instance.links?.flatMap((link) => [String(link.first.job), String(link.then.job)]));
  const pinned = new Set(instance.pins?.map(({ job }) => String(job)));
  $("job-rows").replaceChildren(...found.slice(0, LISTED_JOBS).map(([position, job]) => {
    const work = [...durationsOf(job, skills)].map(([skill, time]) => `${skill} ${lengths(clock, time)}`);
    const notes = [
      ...(job.windows ?? []).map((window) => clock.window(window)),
      job.due !== undefined && `due ${clock.when(job.due)}`, job.penalty !== undefined && "optional", job.priority && `priority ${job.priority}`,
      job.delivery && `delivers ${amount(job.delivery)}`, job.pickup && `picks up ${amount(job.pickup)}`,
      linked.has(String(job.id)) && "linked", pinned.has(String(job.id)) && "pinned",
    ];
    const where = addressOf(job.details) || (same(job.location ?? job.id, job.id) ? "" : job.location);
    const place = where === "" ? "" : make("small", {}, ` at ${where}`);
    return row("td", make("span", {}, opener("jobs", position, job.id), place), work.join(", "), notes.filter(Boolean).join(", "));
  }));
  $("more-jobs").textContent = found.length > LISTED_JOBS ? `Search to find the other ${count(found.length - LISTED_JOBS, "job")}.` : "";
}

function showCrews(instance) {
  const clock = new Clock(instance);
  $("crew-rows").replaceChildren(...machinesOf(instance).map((machine, position) => {
    const shifts = machine.shifts?.map(({ from, until, breaks }) =>
      (until === undefined ? `from ${clock.when(from ?? 0)}` : clock.span(from ?? 0, until)) + (breaks?.length ? `, ${count(breaks.length, "break")}` : ""));
    const when = shifts?.length > 2 ? `${count(shifts.length, "shift")} from ${shifts[0]}` : (shifts?.join("; ") ?? "any time");
    const start = String(machine.start_location ?? (instance.network ? "the depot" : ""));
    return row("td", opener("machines", position, machine.id), skillsOfMachine(instance, machine).join(", "), start, when || "none");
  }));
}

function showSkills(instance) {
  const [order, skills] = [instance.order ?? [], skillsOf(instance)];
  $("skill-rows").replaceChildren(...skills.map((skill, position) => {
    const rank = order.findIndex((one) => same(one, skill));
    const ranks = Array.from({ length: order.length + (rank < 0) }, (_, k) => option(k, `Step ${k + 1}`, k === rank));
    const name = make("input", { id: `skill-${position}`, defaultValue: skill, ariaLabel: `Name of ${skill}` });
    name.onchange = () => renameSkill(name, skill);
    const onchange = ({ target }) => draft.edit(withRank(instance, skill, Number(target.value)));
    const remove = () => confirm(`Remove ${skill} from all jobs and crews?`) && draft.edit(withSkill(instance, skill));
    return row(
      "td", name,
      make("select", { id: `rank-${position}`, ariaLabel: `Order of ${skill}`, onchange }, option(-1, "In any order"), ...ranks),
      skills.length > 1 ? button("✕", remove, { ariaLabel: `Remove ${skill}`, className: "plain" }) : "",
    );
  }));
}

function renameSkill(input, old) {
  const name = input.value.trim();
  const isTaken = skillsOf(draft.instance).some((skill) => same(skill, name));
  input.setCustomValidity(isTaken ? "There is such a skill already." : name ? "" : "It needs a name.");
  input.oninput = () => input.setCustomValidity("");
  if (!input.reportValidity()) return false;
  input.onchange = null; // replacing a focused field would report its change once more
  draft.edit(withSkill(draft.instance, old, name));
  return true;
}

/** A duration, or the range of one that is given by crew. */
function lengths(clock, time) {
  const times = typeof time === "object" ? Object.values(time) : [time];
  return [...new Set([Math.min(...times), Math.max(...times)])].map((one) => clock.length(one) || "0").join(" to ");
}
