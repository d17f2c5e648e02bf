// The first page: the published days, and the recent plans.
import { callForJson, dayPath, remove } from "./api.js";
import { Clock, whenItWas } from "./clock.js";
import { dayAddress } from "./day/day.js";
import { $, button, chip, make, showOnly } from "./dom.js";
import { reporting } from "./problems.js";
import { count, isWeak, verdict } from "./words.js";

const PAGE = 50;

export async function showHome(signal) {
  const days = await callForJson(`/v1/days?limit=${PAGE}`); // alone, since it may ask for the key
  const plans = await callForJson(`/v1/solutions?limit=${PAGE}`);
  if (signal.aborted) return;
  const show = () => {
    $("first-steps").hidden = days.items.length + plans.items.length > 0;
    $("lists").hidden = !$("first-steps").hidden;
    showDays(days, show);
    showPlans(plans, days.items, show);
  };
  for (const [page, more] of [[days, $("more-days")], [plans, $("more-plans")]]) {
    more.onclick = reporting(async () => {
      const { items, next } = await callForJson(page.next);
      Object.assign(page, { items: [...page.items, ...items], next });
      show();
    });
  }
  show();
  showOnly("home");
}

function removal(page, item, path, question, show) {
  return reporting(async () => {
    if (!confirm(question)) return;
    await remove(path);
    page.items = page.items.filter((other) => other !== item);
    show();
  });
}

function showDays(days, show) {
  const card = (day) => {
    const clock = new Clock(day);
    const question = `Delete the day ${day.name}? Its reports go with it, and its crews’ links stop working.`;
    const dates = [...new Set([clock.dayName(0), clock.dayName(day.makespan)])].join(" – ");
    const isNow = clock.present >= 0 && clock.present <= day.makespan;
    const [title, aside] = day.name === clock.date(0) ? [dates, day.name] : [day.name, dates || "Without a date"];
    return make(
      "li", { className: "card day" },
      make("p", { className: "eyebrow" }, aside),
      make("h2", {}, make("a", { href: dayAddress(day.name) }, title)),
      make("p", {}, `${count(day.jobs, "job")} for ${count(day.machines, "crew")}`),
      make("div", { className: "actions" }, ...[
        isNow && chip("Under way", "optimal"), day.waiting_reports && chip(count(day.waiting_reports, "new report"), "info"),
        day.unassigned && chip(`${day.unassigned} left out`, "incomplete"),
      ].filter(Boolean)),
      make("small", {}, `Published ${whenItWas(day.published_at)}`),
      button("✕", removal(days, day, dayPath(day.name), question, show), { ariaLabel: `Delete the day ${day.name}`, className: "plain" }),
    );
  };
  // Today and what is to come, soonest first. Then the rest, as the service lists them.
  const isPast = (day) => {
    const clock = new Clock(day);
    return !clock.start || clock.date(clock.present) > clock.date(day.makespan);
  };
  const coming = days.items.filter((day) => !isPast(day)).toSorted((one, other) => Date.parse(one.start_time) - Date.parse(other.start_time));
  $("day-list").replaceChildren(...[...coming, ...days.items.filter(isPast)].map(card));
  $("no-days").hidden = days.items.length > 0;
  $("more-days").hidden = !days.next;
}

function showPlans(plans, days, show) {
  const replanned = new Set(plans.items.map(({ previous_id: id }) => id));
  const chosen = () => [...$("plan-rows").querySelectorAll(":checked")].map(({ value }) => value);
  const planRow = (plan) => {
    const [name, made] = [plan.name ?? "A plan", whenItWas(plan.created_at)];
    const day = days.find(({ solution_id: id }) => id === plan.id);
    const question = `Delete ${name}, made ${made}, for good?${day ? ` The day ${day.name} then has no plan.` : ""}`;
    const tone = plan.status === "feasible" ? (isWeak(plan.gap) ? "plain" : "info") : plan.status;
    const address = day ? dayAddress(day.name) : `#/solutions/${plan.id}`;
    const erase = removal(plans, plan, `/v1/solutions/${plan.id}`, question, show);
    const cell = (className, ...parts) => make("td", { className }, ...parts);
    return make(
      "tr", {},
      cell("", make("input", { type: "checkbox", value: plan.id, ariaLabel: `Compare ${name}, made ${made}` })),
      cell("", make("a", { href: address }, name), " ", ...(day ? [chip(`Published as ${day.name}`, "optimal")] : []),
        make("small", {}, plan.previous_id && !day ? "a replan" : "")),
      cell("wide", new Clock({ ...plan, time_unit: "minutes" }).dayName(0)),
      cell("wide", chip(verdict(plan), tone)),
      cell("", made),
      cell("number", button("✕", erase, { ariaLabel: `Delete ${name}, made ${made}`, className: "plain" })),
    );
  };
  const isShown = (plan) => $("all-plans").checked || !replanned.has(plan.id) || days.some(({ solution_id: id }) => id === plan.id);
  $("plan-rows").replaceChildren(...plans.items.filter(isShown).map(planRow));
  $("plan-rows").onchange = () => {
    $("compare").disabled = chosen().length !== 2;
  };
  $("plan-rows").onchange();
  $("all-plans").onchange = show;
  $("compare").onclick = () => location.assign(`#/compare/${chosen().toReversed().join("/")}`);
  $("more-plans").hidden = !plans.next;
}
