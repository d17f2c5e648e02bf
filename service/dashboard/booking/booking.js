// "When can you come?": the windows in which a job fits, what each adds, and booking one.
import { Problem, callForJson } from "../api.js";
import { $, announce, chip, lastWishWins, make, pause } from "../dom.js";
import { same } from "../instance.js";
import { leadingTerm, worth } from "../plan/cost.js";
import { reportingIn } from "../problems.js";
import { steadily } from "../steer/updates.js";
import { ofCrews } from "../words.js";
import { otherTargets, ownTarget } from "./targets.js";

const TYPING_MILLISECONDS = 200;
const TASK_MILLISECONDS = 500;
const UNITS = { travel: " of driving", makespan: " to the day" };

export class Booking {
  closed = new AbortController();

  /** `wish` gives `{job, location}`, or a sentence that says what is missing. `carried` is the id of a job that the plan has already. */
  constructor(desk, wish, carried) {
    Object.assign(this, { desk, wish, carried, own: ownTarget(desk), others: otherTargets(desk).catch(() => []) });
  }

  open(title) {
    const dialog = $("booking-dialog");
    $("booking-title").textContent = title;
    $("booking-fault").textContent = "";
    $("booking-map").hidden = true;
    $("booking-hours-field").hidden = !this.desk.plan.clock.seconds;
    $("booking-hours").onchange = () => this.look();
    $("slots").replaceChildren();
    dialog.onclose = () => this.closed.abort();
    dialog.showModal();
    this.look();
  }

  /** Slots that were found for what the form said before cannot be booked. */
  look() {
    const asked = JSON.stringify([this.wish(), $("booking-hours").value]);
    if (asked === this.asked) return;
    this.asked = asked;
    this.#choose(undefined);
    $("slots").inert = true;
    this.#find();
  }

  #find = lastWishWins(async () => {
    await pause(TYPING_MILLISECONDS);
    const [{ asked }, wish] = [this, this.wish()];
    const sections = typeof wish === "string" ? [make("p", { className: "note" }, wish)] : await this.#offers(wish);
    if (this.closed.signal.aborted || asked !== this.asked) return;
    $("slots").replaceChildren(...sections);
    $("slots").inert = false;
  });

  async #offers(wish) {
    const offers = [];
    for (const target of [this.own, ...await this.others]) {
      offers.push(await target.slots(wish, Number($("booking-hours").value)).then((slots) => ({ target, slots }), (problem) => ({ target, problem })));
    }
    return offers.flatMap((offer) => this.#sections(offer));
  }

  /** One for each date of the plan. */
  #sections({ target, slots, problem }) {
    const { plan: { clock }, day } = target;
    const whose = target === this.own ? "this plan" : day.name !== clock.date(0) && day.name;
    const heading = (time) => make("h3", {}, [clock.dayName(time), whose].filter(Boolean).join(" · "));
    const note = (why) => [make("section", {}, heading(0), fullTile("No window fits", why))];
    if (problem) return note(problem.errors?.[0]?.detail ?? problem.message);
    if (!slots.length) return note("Its shifts are over.");
    if (slots.every(({ fits, detail }) => !fits && detail === slots[0].detail)) return note(slots[0].detail);
    const fitting = slots.filter(({ fits }) => fits);
    const least = Math.min(...fitting.map(({ added_cost: cost }) => cost));
    const best = fitting.length > 1 && fitting.find(({ added_cost: cost }) => cost === least);
    return [...Map.groupBy(slots, ({ window }) => clock.date(window.from)).values()].map((ofDate) => make(
      "section", {}, heading(ofDate[0].window.from), make("div", { className: "slot-list" }, ...ofDate.map((slot) => this.#tile(target, slot, slot === best))),
    ));
  }

  #tile(target, slot, isBest) {
    const { plan } = target;
    const { clock } = plan;
    const today = clock.date(slot.window.from);
    const hours = clock.span(slot.window.from, slot.window.start_by, today);
    if (!slot.fits) return fullTile(hours, slot.detail);
    const added = worth(plan, Math.abs(slot.added_cost));
    const price = added === worth(plan, 0) ? "Adds nothing" : `${slot.added_cost < 0 ? "Saves" : "Adds"} ${added}${UNITS[leadingTerm(plan)] ?? ""}`;
    return make(
      "label", { className: "slot" },
      make("input", { type: "radio", name: "slot", onchange: () => this.#choose({ target, slot }) }),
      make("span", { className: "bar" }, make("strong", {}, hours), ...(isBest ? [chip("Best", "optimal")] : [])), make("span", {}, price),
      make("small", {}, slot.steps.map(({ machine, start }) => `${machine} at ${clock.when(start, today)}`).join(", ")),
    );
  }

  #choose(choice) {
    const { target, slot } = choice ?? {};
    const when = choice && target.plan.clock.span(slot.window.from, slot.window.start_by, null);
    Object.assign($("booking-book"), { disabled: !choice, textContent: choice ? `Book ${when}` : "Book" });
    $("booking-book").onclick = reportingIn($("booking-fault"), async () => {
      $("booking-book").disabled = true;
      await this.#book(target, slot.part, when).finally(() => this.#choose(choice));
    });
  }

  async #book(target, part, when) {
    const { desk, carried } = this;
    const [{ id }] = part.jobs;
    if (target === this.own) {
      desk.pending.report(`job ${id}`, `Book ${id} for ${when}`, part);
      $("booking-dialog").close();
      const address = await desk.replan(steadily);
      if (address) announce(await isLeftOut(id, address) ? `${id} no longer fits at ${when}, and is left out.` : `${id} is booked for ${when}.`);
      return;
    }
    const isLost = await isLeftOut(id, await target.book(part));
    $("booking-dialog").close();
    announce(isLost ? `${id} no longer fits at ${when}, and is left out of ${target.day.name}.` : `${id} is booked for ${when}.`);
    if (carried === undefined) return;
    desk.pending.report(`job ${id}`, `${id} has gone to ${target.day.name}`, { cancelled: [id] });
    await desk.replan(steadily);
  }
}

const fullTile = (title, why) => make("div", { className: "slot full" }, make("strong", {}, title), make("small", {}, ofCrews(why)));

/** The room may have gone between the offer and the booking. `address` is that of the booking's plan, or of its task. */
async function isLeftOut(job, address) {
  let path = address.replace("#", "/v1");
  while (path.startsWith("/v1/tasks/")) {
    const { state, solution_url: url } = await callForJson(path);
    if (["failed", "cancelled"].includes(state)) throw new Problem(`The replan that was to book ${job} did not finish.`);
    if (url) path = url;
    else await pause(TASK_MILLISECONDS);
  }
  return (await callForJson(path)).unassigned.some((entry) => same(entry.job, job));
}
