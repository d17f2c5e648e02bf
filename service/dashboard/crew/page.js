// A crew's own page, behind the link #/DAY/TOKEN. It follows each replan, and reports how the work goes.
import { Problem, callIfChanged, dayPath, download, remove, useEmbedToken } from "../api.js";
import { Clock, whenItWas } from "../clock.js";
import { $, make, poll, refill } from "../dom.js";
import { keyOf } from "../instance.js";
import { Memory } from "../memory.js";
import { timeField } from "../prepare/fields.js";
import { clearProblem, reporting, showProblem } from "../problems.js";
import { count } from "../words.js";
import { News } from "./news.js";
import { Outbox } from "./outbox.js";
import { stopsOf } from "./stops.js";

const POLL_MILLISECONDS = 5000;
const PLAUSIBLE_MINUTES = 12 * 60; // further than this from the planned time, the phone's clock is not taken unasked

class CrewPage {
  constructor(name, token) {
    // The link is in the browser's history anyway. Its end tells the memories of several links apart.
    const memory = (what) => new Memory("localStorage", `${what}-${token.slice(-12)}`);
    this.path = dayPath(name);
    this.news = new News(memory("seen"));
    this.outbox = new Outbox(this.path, memory("outbox"));
    $("seen").onclick = () => {
      this.news.acknowledge(this.steps);
      this.#show();
    };
    $("to-news").onclick = () => scrollTo(0, 0);
    $("print").onclick = () => print();
    $("calendar").onclick = reporting(() => download(`${this.path}/calendar.ics`, `${name}.ics`));
  }

  async refresh() {
    if (this.isClosed) return;
    try {
      await this.outbox.send(showProblem);
      const answer = await callIfChanged(`${this.path}/crew`, this.tag);
      $("connection").hidden = true;
      if (!answer) return;
      if (!this.day) clearProblem();
      [this.day, this.tag] = [answer.content, answer.tag];
      this.#show();
    } catch (problem) {
      if (problem.status < 500) return this.#close(problem);
      const waiting = this.outbox.reports.length ? " Your reports are kept, and sent when it is back." : "";
      Object.assign($("connection"), { hidden: false, textContent: `There is no connection, so this page may be out of date.${waiting}` });
    }
  }

  /** What is known of a step, as `{start, end}` and, while it can be withdrawn, an `id`. */
  reportOn(step) {
    const isOwn = (report) => keyOf(report) === keyOf(step);
    const { start, end } = this.day.applied_reports.find(isOwn) ?? {};
    const unsent = this.outbox.reports.filter(isOwn);
    return Object.assign({ start, end }, this.day.reports.find(isOwn), ...unsent, { isUnsent: unsent.length > 0 });
  }

  /** `moment` is "start" or "end". */
  report = reporting(async (step, moment, { isAsked = false } = {}) => {
    const { clock } = this;
    const isNow = !isAsked && clock.present >= 0 && Math.abs(clock.present - step[moment]) < clock.minutes(PLAUSIBLE_MINUTES);
    const time = isNow ? clock.moment(clock.wall(clock.present)) : await this.#askForTime(step, moment);
    if (time === undefined) return;
    clearProblem();
    this.outbox.add({ job: step.job, skill: step.skill, [moment]: time });
    this.#show();
    this.tag = undefined; // a report that is refused changes nothing there, and yet must go from here
    await this.refresh();
  });

  withdraw = reporting(async (step) => {
    const { id, start, end } = this.reportOn(step);
    clearProblem();
    await remove(`${this.path}/reports/${id}`);
    // Only the last tap is taken back.
    if (start !== undefined && end !== undefined) this.outbox.add({ job: step.job, skill: step.skill, start });
    await this.refresh();
  });

  #askForTime(step, moment) {
    const dialog = $("time-dialog");
    const field = timeField(this.clock, moment === "start" ? "Started at" : "Done at", this.reportOn(step)[moment] ?? step[moment]);
    field.input.required = true;
    $("time-title").textContent = step.job;
    $("time-field").replaceChildren(field.node);
    dialog.returnValue = "";
    dialog.showModal();
    return new Promise((resolve) => {
      dialog.onclose = () => resolve(dialog.returnValue ? field.read() : undefined);
    });
  }

  #show() {
    const { day } = this;
    const routes = day.routes.filter(({ steps }) => steps.length);
    this.clock = new Clock({ ...day, makespan: routes.at(-1)?.finish });
    this.steps = routes.flatMap(({ steps }) => steps.map((step) => Object.assign(step, { skill: step.skill ?? day.machine })));
    const done = this.steps.filter((step) => this.reportOn(step).end !== undefined);
    document.title = `${day.machine} · ${day.name}`;
    $("crew-name").textContent = day.machine;
    const dates = new Set([routes[0], routes.at(-1)].map((route) => this.clock.dayName(route?.departure ?? 0)));
    $("day-name").textContent = [day.name !== this.clock.date(0) && day.name, [...dates].join(" – ")].filter(Boolean).join(" · ");
    $("progress").textContent = this.steps.length ? `${done.length} of ${this.steps.length} done` : "";
    $("published").textContent = `This plan is from ${whenItWas(day.published_at)}. The page follows each change.`;
    $("calendar").hidden = !this.clock.start;
    $("foot").hidden = false;

    const changes = this.news.since(this.steps, this.clock);
    $("news").hidden = $("to-news").hidden = !changes.length;
    $("to-news").textContent = count(changes.length, "change");
    $("news-list").replaceChildren(...changes.map(({ job, words }) => make("li", {}, make("strong", {}, String(job)), ` ${words}`)));
    const idle = make("p", { className: "card" }, "You have no jobs in this plan. If you get any, they appear here.");
    refill($("stops"), ...(routes.length ? stopsOf(this, routes, changes) : [idle]));
  }

  /** Customers' details do not stay on the phone of a link that has ended. */
  #close(problem) {
    this.isClosed = problem.status === 401;
    this.day = this.tag = undefined;
    if (this.isClosed) for (const part of [this.news, this.outbox]) part.forget();
    $("stops").replaceChildren();
    $("news").hidden = $("to-news").hidden = $("foot").hidden = $("connection").hidden = true;
    $("progress").textContent = "";
    showProblem(this.isClosed ? new Problem("This link no longer works. Ask your dispatcher for a new one.") : problem);
  }
}

addEventListener("hashchange", () => location.reload());
reporting(async () => {
  const [, name, token] = /^#\/([^/]+)\/(\w+)$/.exec(location.hash) ?? [];
  if (!token) throw new Problem("This link is not complete.");
  useEmbedToken(token);
  const page = new CrewPage(decodeURIComponent(name), token);
  await page.refresh();
  if ($("news").hidden) document.querySelector(".job ~ .job.next")?.scrollIntoView({ block: "center" });
  poll(() => page.refresh(), POLL_MILLISECONDS);
})();
