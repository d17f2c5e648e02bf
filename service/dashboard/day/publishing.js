// Publishing a plan under a day's name, and going back to one that the day had before.
import { call, callForJson, dayPath } from "../api.js";
import { Clock, whenItWas } from "../clock.js";
import { $, announce, button, chip, go, make, option } from "../dom.js";
import { reportingIn } from "../problems.js";
import { count } from "../words.js";
import { Day, dayAddress } from "./day.js";

/** Resolves to the day's name once the plan is published under it, and never otherwise. */
export async function askToPublish(plan) {
  const { solution, clock } = plan;
  const { items: days } = await callForJson("/v1/days");
  const isOwn = (day) => [solution.id, solution.previous_id].includes(day.solution_id);
  const isSameDate = (day) => clock.start && new Clock(day).date(0) === clock.date(0);
  const name = $("publish-name");
  name.value = (days.find(isOwn) ?? days.find(isSameDate))?.name ?? clock.date(0) ?? solution.name?.replaceAll("/", " ").slice(0, 100) ?? "";
  $("day-names").replaceChildren(...days.map((day) => option(day.name, "")));
  const replaced = () => days.find((day) => day.name === name.value.trim());
  name.oninput = () => {
    const day = replaced();
    const lost = day && solution.previous_id && !isOwn(day) ? " This plan was not made from that one, so it may lack that one’s bookings and changes." : "";
    $("publish-effect").className = day ? "note warning" : "note";
    $("publish-effect").textContent = day
      ? `This replaces that day’s plan of ${count(day.jobs, "job")}, published ${whenItWas(day.published_at)}. Its crews see the change at once.${lost}`
      : "This makes a new day. Next, you can give each crew a link to it.";
  };
  name.oninput();
  $("publish-fault").textContent = "";
  $("publish-dialog").showModal();

  return new Promise((resolve) => {
    $("publish-form").onsubmit = reportingIn($("publish-fault"), async (event) => {
      event.preventDefault();
      const wanted = name.value.trim();
      if (replaced()) {
        const day = Object.assign(await Day.load(wanted), { shownId: replaced().solution_id });
        await day.publish(solution.id);
      } else {
        await call(dayPath(wanted), { method: "PUT", body: JSON.stringify({ solution_id: solution.id }), headers: { "If-None-Match": "*" } });
      }
      $("publish-dialog").close();
      announce(`Published as ${wanted}.`);
      go(dayAddress(wanted));
      resolve(wanted);
    });
  });
}

export async function publishAgain(day, solutionId) {
  await day.publish(solutionId);
  announce("The crews have the earlier plan again.");
  go(day.address);
}

export function showHistory(day) {
  const { history, solution_id: currentId } = day.record;
  const close = () => $("history-dialog").close();
  const entry = (edition, position) => {
    const [clock, id] = [new Clock(edition), edition.solution_id];
    const facts = [
      `${count(edition.jobs, "job")} for ${count(edition.machines, "crew")}`, edition.unassigned && `${edition.unassigned} left out`,
      clock.start ? `until ${clock.when(edition.makespan)}` : clock.length(edition.makespan),
    ];
    const link = (href, words) => make("a", { href, className: "button", onclick: close }, words);
    const restore = reportingIn($("history-fault"), () => publishAgain(day, id).then(close));
    const actions = id === currentId ? [chip(position === history.length - 1 ? "Current" : "As the current one", "optimal")]
      : [link(`#/solutions/${id}`, "Open"), link(`#/compare/${id}/${currentId}`, "Compare"), button("Publish again", restore)];
    return make(
      "li", {},
      make("div", {}, make("strong", {}, `Plan ${position + 1}, ${whenItWas(edition.published_at)}`), make("small", {}, facts.filter(Boolean).join(" · "))),
      make("div", { className: "actions" }, ...actions),
    );
  };
  $("history-title").textContent = `History of ${day.name}`;
  $("history-list").replaceChildren(...history.map(entry).toReversed());
  $("history-fault").textContent = "";
  $("history-dialog").showModal();
}
