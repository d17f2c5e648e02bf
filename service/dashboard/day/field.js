// What the crews report, and which work that puts at risk: as lists, and as marks on the timeline.
import { remove } from "../api.js";
import { $, button, make, makeShape, refill } from "../dom.js";
import { keyOf } from "../instance.js";
import { nameOf } from "../plan/plan.js";
import { reporting } from "../problems.js";
import { count } from "../words.js";
import { risksOf } from "./risk.js";

const MORE_MINUTES = 15; // for work that is still under way

export function showField(desk) {
  const { plan, day, pending, timeline } = desk;
  const reports = day?.reports ?? new Map();
  const { steps = [], machines = [] } = pending.parts;
  const known = new Map([...reports, ...steps.map((step) => [keyOf(step), { ...reports.get(keyOf(step)), ...step }])]);
  const risks = risksOf(plan, known, new Map(machines.map(({ id, at }) => [String(id), at])), desk.now ?? 0);
  const waiting = day?.record.reports ?? [];

  $("field-card").hidden = !day && !risks.length;
  $("risk-count").textContent = risks.length ? `${risks.length} at risk` : "";
  $("report-count").textContent = waiting.length ? count(waiting.length, "new report") : "";
  $("no-reports").hidden = risks.length + waiting.length > 0;
  refill($("risks"), ...risks.map((risk, position) => riskLine(desk, risk, position)));
  refill($("reports"), ...waiting.toReversed().map((report) => reportLine(desk, report)));

  const shown = (some) => some.filter((step) => step && timeline.shows(step));
  const reported = [...reports.values()].map((report) => plan.stepOf(report));
  timeline.layer("risks", () => shown(risks.map(({ step }) => step)).map((step) => timeline.outline(step, "at-risk")));
  timeline.layer("reports", () => shown(reported).map((step) => reportMark(timeline, step, reports.get(keyOf(step)).end !== undefined)));
  [$("risk-key").hidden, $("report-key").hidden] = [!risks.length, !reports.size];
}

/** "started 08:05, done 08:50". */
export const reportWords = (clock, { start, end }) =>
  [start !== undefined && `started ${clock.when(start)}`, end !== undefined && `done ${clock.when(end)}`].filter(Boolean).join(", ");

const workButton = (desk, step, id) => button(nameOf(step), () => desk.choose(step, "elsewhere"), { className: "link", id });

function riskLine(desk, { step, words, isOverrunning }, position) {
  const until = desk.now + desk.plan.clock.minutes(MORE_MINUTES);
  const extend = isOverrunning ? [button(`${MORE_MINUTES} min more`, () => desk.pending.runUntil(step, until))] : [];
  return make("li", {}, make("span", {}, workButton(desk, step, `risk-${position}`), ` ${words}.`), ...extend);
}

function reportLine(desk, report) {
  const { plan, day } = desk;
  const { clock } = plan;
  const step = plan.stepOf(report);
  const moment = report.end === undefined ? "start" : "end";
  const delay = step ? clock.number(report[moment]) - step[moment] : 0;
  const against = clock.roughly(Math.abs(delay)) && `, ${clock.roughly(Math.abs(delay))} ${delay > 0 ? "behind" : "ahead"}`;
  const withdraw = reporting(() => remove(`${day.path}/reports/${report.id}`).finally(() => day.refresh()));
  const work = step ? workButton(desk, step, `report-${report.id}`) : String(report.job);
  return make(
    "li", {},
    make("span", {}, `${report.machine}: `, work, ` ${reportWords(clock, report)}${against}`),
    button("✕", withdraw, { ariaLabel: `Withdraw the report on ${report.job}`, className: "plain" }),
  );
}

function reportMark(timeline, step, isDone) {
  const place = `translate(${timeline.x(step.start) + 3} ${timeline.y(step.crew) + 0.27 * timeline.plot.row})`;
  const sign = makeShape("path", { d: isDone ? "M-3 0l2 2.5 4-5" : "M-1.5-2.5v5l4-2.5z" });
  return makeShape("g", { class: isDone ? "reported done" : "reported", transform: place }, makeShape("circle", { r: 6 }), sign);
}
