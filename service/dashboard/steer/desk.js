// Where a plan is corrected and followed: choose work, gather changes, see what they break, and replan.
import { submit } from "../api.js";
import { $, button, lastWishWins, make, makeShape, option } from "../dom.js";
import { hasRules, same, weightsOf } from "../instance.js";
import { nowShapes } from "../plan/marks.js";
import { nameOf } from "../plan/plan.js";
import { clearProblem, reporting } from "../problems.js";
import { count, ofCrews } from "../words.js";
import { check } from "./checking.js";
import { reportJob, showDay } from "./day_panel.js";
import { attachDragging } from "./dragging.js";
import { Pending } from "./pending.js";
import { showPlace, showWork } from "./work_panel.js";

const HOLDS = { both: "crew and time", crew: "crew only", time: "time only" };
const SENTENCES = 5;
const LONGER_SECONDS = 60;
const REPLAN_SECONDS = 2; // at most, so that a replan is answered at once

export class Desk {
  chosen = null;

  constructor(plan, views, signal) {
    Object.assign(this, { plan, views, signal, timeline: views.timeline, pending: (plan.pending ??= new Pending(plan)) });
    this.pending.addEventListener("change", () => this.#showPending(), { signal });
    attachDragging(this, this.timeline, signal);
    showDay(this);
    showWork(this);
    this.#attachSearch();
    this.setNow(this.now);
    $("steady-field").hidden = !plan.instance.skills;
    $("replan").onclick = () => this.replan();
    $("longer").hidden = ["optimal", "infeasible"].includes(plan.solution.status);
    $("longer").onclick = () => this.#searchLonger();
    addEventListener("keydown", (event) => this.#undoByKey(event), { signal });
  }

  get now() {
    return this.pending.now;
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

  setNow(now) {
    this.pending.now = now === undefined ? undefined : Math.max(0, now);
    this.timeline.layer("now", () => nowShapes(this.timeline, this.now));
    this.#showPending();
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

  /** Work that is left out cannot be chosen, and its pin may be the cause. */
  actionsForLeftOut(job) {
    const pins = (this.plan.instance.pins ?? []).filter((pin) => same(pin.job, job));
    const unpin = () => pins.forEach((pin) => this.pending.unpin(pin));
    return [...(pins.length ? [button("Unpin", unpin)] : []), ...this.actionsFor(job)];
  }

  replan() {
    const { plan } = this;
    if (this.now < plan.now) return this.complain(this.nowField.input, `The last replan was at ${plan.clock.when(plan.now)}. Undo it to go back.`);
    const update = this.pending.update(this.now ?? plan.now, $("steady").checked);
    const limit = plan.instance.options?.time_limit;
    const options = limit > REPLAN_SECONDS ? { ...this.#options(), time_limit: REPLAN_SECONDS } : undefined;
    return this.#send(`${plan.path}/replan`, { ...update, options });
  }

  /** A day goes on from this plan. An open shop starts anew, and so keeps its free depot. */
  #searchLonger() {
    const { plan } = this;
    const { instance } = plan;
    if (!hasRules(instance)) return this.#send("/v1/solve", { ...instance, options: { ...instance.options, time_limit: LONGER_SECONDS } });
    const objective = weightsOf(instance).changes ? { ...instance.objective, changes: 0 } : undefined;
    return this.#send(`${plan.path}/replan`, { now: plan.now, objective, options: { ...this.#options(), time_limit: LONGER_SECONDS } });
  }

  #options() {
    const { seed, paths } = this.plan.instance.options ?? {};
    return { seed, paths };
  }

  /** The page stays as it is until the answer comes, so that a refusal loses nothing. */
  #send = reporting(async (path, body) => {
    if (this.isSending) return;
    clearProblem();
    this.#showSending(true);
    try {
      const address = await submit(path, JSON.stringify(body));
      if (!this.signal.aborted) location.assign(address);
    } finally {
      if (!this.signal.aborted) this.#showSending(false);
    }
  });

  #showSending(isSending) {
    this.isSending = isSending;
    $("replan").textContent = isSending ? "Replanning…" : "Replan";
    $("replan").disabled = isSending || !(this.pending.entries.size || this.now > this.plan.now);
    $("longer").disabled = this.pending.entries.size > 0; // it would leave them behind
  }

  #attachSearch() {
    const steps = new Map(this.plan.steps.map((step) => [nameOf(step) === String(step.job) ? `${step.job} (${step.crew.id})` : nameOf(step), step]));
    $("work-names").replaceChildren(...[...steps.keys()].toSorted().map((name) => option(name, "")));
    $("find").value = "";
    $("find").onchange = ({ target }) => {
      const wanted = target.value.toLowerCase();
      const step = wanted && (steps.get(target.value) ?? [...steps].find(([name]) => name.toLowerCase().includes(wanted))?.[1]);
      if (step) this.choose(step, "elsewhere");
      else if (wanted) this.complain(target, "The plan has no such job.");
      if (step) target.value = "";
    };
  }

  #undoByKey(event) {
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.target.closest("input, textarea, dialog")) return;
    event.preventDefault();
    if (this.pending.entries.size) this.pending.drop();
    else if (!$("changes").hidden) $("undo").click();
  }

  #showPending() {
    const { pending } = this;
    const focused = document.activeElement.id;
    $("pending").replaceChildren(...[...pending.entries].map(([subject, { words, move }], k) => {
      const onchange = ({ target }) => pending.move(move.step, { hold: target.value });
      const holds = move && Object.entries(HOLDS).map(([hold, text]) => option(hold, text, hold === move.hold));
      return make(
        "li", {}, make("span", {}, words), ...(move ? [make("select", { id: `hold-${k}`, ariaLabel: "What the pin holds", onchange }, ...holds)] : []),
        button("✕", () => pending.drop(subject), { ariaLabel: `Undo: ${words}`, className: "plain" }),
      );
    }));
    if (focused.startsWith("hold-")) $(focused)?.focus();
    $("nothing-pending").hidden = pending.entries.size > 0;
    this.#showSending(this.isSending);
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
    const verdict = pending.moves.length ? await check(pending, Math.max(this.now ?? 0, plan.now)).catch(unchecked) : null;
    if (this.signal.aborted) return;
    timeline.layer("broken", () => (verdict?.steps ?? []).map((step) => pending.placeOf(step)).filter((place) => timeline.shows(place))
      .map((place) => timeline.outline(place, "broken")));
    const sentences = verdict?.sentences ?? [];
    const more = sentences.length > SENTENCES ? [`And ${count(sentences.length - SENTENCES, "more conflict")}.`] : [];
    const heading = sentences.length ? "As the rest stands, this breaks:" : verdict?.words;
    $("verdict").className = sentences.length || verdict?.isUnchecked ? "bad" : "good";
    $("verdict").replaceChildren(...(verdict ? [make("p", {}, heading), make("ul", {}, ...[...sentences.slice(0, SENTENCES), ...more].map((one) => make("li", {}, one)))] : []));
  });
}
