// Where a plan is corrected and followed: choose work, gather changes, see what they break, and replan.
import { submit } from "../api.js";
import { askToBook } from "../booking/caller.js";
import { showField } from "../day/field.js";
import { $, button, go, lastWishWins, make, makeShape, option, poll, refill } from "../dom.js";
import { hasRules } from "../instance.js";
import { nowShapes } from "../plan/marks.js";
import { clearProblem, reporting, showProblem } from "../problems.js";
import { count, ofCrews } from "../words.js";
import { check } from "./checking.js";
import { reportJob, showDay, showNow } from "./day_panel.js";
import { attachDragging } from "./dragging.js";
import { attachFinding } from "./finding.js";
import { Pending } from "./pending.js";
import { replanOf } from "./updates.js";
import { showPlace, showWork } from "./work_panel.js";

const HOLDS = { both: "crew and time", crew: "crew only", time: "time only" };
const SENTENCES = 5;
const LONGER_SECONDS = 60;
const TICK_MILLISECONDS = 20_000;

export class Desk {
  chosen = null;

  /** With a `day`, the plan is that day's current one, and each replan is published. */
  constructor(plan, views, signal, day) {
    Object.assign(this, { plan, views, signal, day, timeline: views.timeline, pending: new Pending(plan, day?.address ?? plan.solution.id) });
    this.pending.addEventListener("change", () => this.#showPending(), { signal });
    day?.addEventListener("change", () => this.#tick(), { signal });
    attachDragging(this, this.timeline, signal);
    attachFinding(this);
    showDay(this);
    showWork(this);
    this.#showPending();
    $("steady-field").hidden = !plan.instance.skills;
    $("replan").onclick = () => this.replan();
    $("book").onclick = reporting(() => askToBook(this));
    $("longer").hidden = ["optimal", "infeasible"].includes(plan.solution.status);
    $("longer").textContent = `Search for up to a minute${day ? ", and publish" : ""}`;
    $("longer").onclick = () => this.#searchLonger();
    addEventListener("keydown", (event) => this.#undoByKey(event), { signal });
    if (day) poll(() => this.#tick(), TICK_MILLISECONDS, signal);
  }

  /** As the dispatcher has set it. Otherwise a published day goes by the clock, or by its latest report. */
  get now() {
    const { plan, day, pending } = this;
    if (pending.time !== undefined) return pending.time;
    return (day ? day.presentIn(plan) : plan.now) || undefined;
  }

  /** From "elsewhere" than the timeline, it is brought into sight there. */
  choose(step, origin) {
    this.chosen = step;
    this.views.rest(step);
    showWork(this);
    this.#showMoves();
    if (!origin) return;
    this.timeline.reveal(step);
    $("timeline").focus();
  }

  /** Wraps an action that needs the time of day. */
  oncePresent(action) {
    return () => (this.now === undefined ? this.complain(this.nowField.input, "Set the time first.") : action(this.now));
  }

  complain(input, sentence) {
    input.setCustomValidity(sentence);
    input.reportValidity();
    input.oninput = input.onblur = () => input.setCustomValidity("");
  }

  actionsFor(job) {
    const cancel = () => this.pending.report(`job ${job}`, `Cancel the job ${job}`, { cancelled: [job] });
    return [button("Edit the job", () => reportJob(this, job)), button("Cancel the job", cancel)];
  }

  /** `steadiness` and `seconds` are as for `replanOf`. Resolves to the address of the answer, unless it failed. */
  replan({ steadiness = Number($("steady").checked), seconds } = {}) {
    const { plan, day, pending } = this;
    if (this.now < plan.now) return this.complain(this.nowField.input, `The last replan was at ${plan.clock.when(plan.now)}. Undo it to go back.`);
    const update = replanOf(plan, pending.update(this.now ?? plan.now), { steadiness, seconds });
    return this.#send(async () => {
      const address = await (day ? day.replan(update) : submit(`${plan.path}/replan`, JSON.stringify(update)));
      pending.markSent();
      return address;
    });
  }

  /** A day goes on from this plan. An open shop starts anew, and so keeps its free depot. */
  #searchLonger() {
    const { instance } = this.plan;
    if (this.day || hasRules(instance)) return this.replan({ seconds: LONGER_SECONDS });
    return this.#send(() => submit("/v1/solve", JSON.stringify({ ...instance, options: { ...instance.options, time_limit: LONGER_SECONDS } })));
  }

  /** The page stays as it is until `request` gives the answer's address, so that a refusal loses nothing. */
  async #send(request) {
    if (this.isSending) return undefined;
    clearProblem();
    this.#showSending(true);
    const address = await request().catch(showProblem);
    if (this.signal.aborted) return address;
    if (address) go(this.day?.address ?? address);
    else this.#showSending(false);
    return address;
  }

  #showSending(isSending) {
    const { day, pending, plan } = this;
    this.isSending = isSending;
    $("replan").textContent = isSending ? "Replanning…" : day ? "Replan and publish" : "Replan";
    $("replan").disabled = isSending || !(pending.entries.size || day?.record.reports.length || this.now > plan.now);
    $("solution").ariaBusy = Boolean(isSending);
  }

  #undoByKey(event) {
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.target.closest("input, textarea, dialog")) return;
    event.preventDefault();
    if (this.pending.entries.size) this.pending.drop();
    else if (!$("changes").hidden && !this.day) $("undo").click(); // one key too many must not reach the crews
  }

  /** Time has passed, or a report has come. */
  #tick() {
    showNow(this);
    this.#showProgress();
  }

  #showProgress() {
    const waiting = this.day?.record.reports.length;
    $("nothing-pending").textContent = waiting ? `${count(waiting, "report")} from the crews.` : "Nothing yet.";
    $("nothing-pending").hidden = this.pending.entries.size > 0 && !waiting;
    this.timeline.layer("now", () => nowShapes(this.timeline, this.now));
    this.#showSending(this.isSending);
    showField(this);
  }

  #showPending() {
    const { pending } = this;
    refill($("pending"), ...[...pending.entries].map(([subject, { words, move }], k) => {
      const onchange = ({ target }) => pending.move(move.step, { hold: target.value });
      const holds = move && Object.entries(HOLDS).map(([hold, text]) => option(hold, text, hold === move.hold));
      return make(
        "li", {}, make("span", {}, words), ...(move ? [make("select", { id: `hold-${k}`, ariaLabel: "What the pin holds", onchange }, ...holds)] : []),
        button("✕", () => pending.drop(subject), { ariaLabel: `Undo: ${words}`, className: "plain" }),
      );
    }));
    this.#showProgress();
    showPlace(this);
    this.#showMoves();
    this.#check();
  }

  #showMoves() {
    const { timeline, pending, chosen } = this;
    timeline.lifted = pending.moves;
    timeline.layer("moves", () => [
      ...pending.moves.filter(({ step }) => timeline.shows(step)).map(({ step }) => timeline.outline(step, "vacated")),
      ...pending.moves.filter((move) => timeline.shows({ ...move, start: Math.min(move.start, timeline.whole) })).map((move) => this.#ghost(move)),
      ...(chosen && timeline.shows(pending.placeOf(chosen)) ? [timeline.outline(pending.placeOf(chosen), "chosen")] : []),
    ]);
  }

  /** One that is past the plan's end stands at the edge. */
  #ghost(move) {
    const { timeline, plan } = this;
    const [x, y] = [timeline.x(move.start), timeline.y(move.crew) + 4];
    const label = move.start < timeline.whole
      ? makeShape("text", { x: x + 3, y }, plan.clock.when(move.start, plan.clock.date(move.start)))
      : makeShape("text", { x: x - 3, y, "text-anchor": "end" }, `${plan.clock.when(move.start)} →`);
    return makeShape("g", { class: "ghost" }, timeline.outline(move, ""), label);
  }

  #check = lastWishWins(async () => {
    const { plan, pending, timeline } = this;
    const unchecked = ({ message }) => ({ words: `This could not be checked. ${ofCrews(message)}`, isUnchecked: true });
    const [now, reported] = [Math.max(this.now ?? 0, plan.now), this.day?.waitingSteps(pending) ?? []];
    const verdict = pending.moves.length ? await check(pending, now, reported).catch(unchecked) : null;
    if (this.signal.aborted) return;
    timeline.layer("broken", () => (verdict?.steps ?? []).map((step) => pending.placeOf(step)).filter((place) => timeline.shows(place))
      .map((place) => timeline.outline(place, "broken")));
    const sentences = verdict?.sentences ?? [];
    const more = sentences.length > SENTENCES ? [`And ${count(sentences.length - SENTENCES, "more conflict")}.`] : [];
    const heading = sentences.length ? "As the rest stands, this conflicts. A replan tries to make room." : verdict?.words;
    $("verdict").className = sentences.length || verdict?.isUnchecked ? "bad" : "good";
    const lines = [...sentences.slice(0, SENTENCES), ...more].map((one) => make("li", {}, one));
    $("verdict").replaceChildren(...(verdict ? [make("p", {}, heading), make("ul", {}, ...lines)] : []));
  });
}
