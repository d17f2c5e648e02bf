// "Find a job": by its name, its place or any of its details, whether it is planned or left out.
import { addressOf, plainLetters, searchText } from "../details.js";
import { $, button, make } from "../dom.js";
import { jobsOf } from "../instance.js";
import { nameOf } from "../plan/plan.js";

const LISTED = 6;

export function attachFinding(desk) {
  const { plan } = desk;
  const jobs = new Map(jobsOf(plan.instance).map((job) => [String(job.id), job]));
  const entry = (id, name, where, go) => ({ name, where, go, job: jobs.get(String(id)), text: searchText(jobs.get(String(id))) });
  const entries = [
    ...plan.steps.map((step) => entry(step.job, nameOf(step), () => `${step.crew.id}, ${plan.clock.when(step.start)}`, () => desk.choose(step, "elsewhere"))),
    ...plan.solution.unassigned.map(({ job }, position) => entry(job, String(job), () => "left out", () => $(`left-out-${position}`).focus())),
  ];
  const clear = () => {
    $("find").value = "";
    $("found").replaceChildren();
  };
  const line = ({ name, where, go, job }) => {
    const choice = button(name, () => {
      clear();
      go();
    }, { className: "plain" });
    choice.append(make("small", {}, [addressOf(job.details), where()].filter(Boolean).join(" · ")));
    return make("li", {}, choice);
  };

  clear();
  $("find").oninput = ({ target }) => {
    const wanted = plainLetters(target.value.trim());
    if (!wanted) return $("found").replaceChildren();
    // The very name comes first, then names that begin so, then the words as they were typed.
    const rank = ({ job, text }) =>
      [plainLetters(String(job.id)) === wanted, text.startsWith(wanted), ` ${text}`.includes(` ${wanted}`)].filter(Boolean).length;
    const found = entries.filter(({ text }) => wanted.split(/\s+/).every((word) => text.includes(word))).toSorted((one, other) => rank(other) - rank(one));
    const note = found.length > LISTED ? `And ${found.length - LISTED} more.` : !found.length && "The day has no such job.";
    $("found").replaceChildren(...found.slice(0, LISTED).map(line), ...(note ? [make("li", { className: "muted" }, note)] : []));
  };
  $("find").onkeydown = (event) => {
    const first = $("found").querySelector("button");
    if (!first || !["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") first.click();
    else first.focus();
  };
}
