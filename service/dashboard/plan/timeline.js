// The service draws the part that is zoomed into. This keeps its axis in sight, and lets others draw on it.
import { callForPicture } from "../api.js";
import { $, lastWishWins, makeShape } from "../dom.js";
import { reporting } from "../problems.js";
import { attachGestures, clamp, pictureWidth } from "./gestures.js";

const HEADING = 24; // of the picture, which the page has no need of
const LINE = 18; // of its foot

export class Timeline {
  #layers = new Map();
  lifted = [];

  constructor(plan, signal) {
    Object.assign(this, { plan, signal, frame: $("timeline"), whole: plan.solution.makespan || 1 });
    this.window = [0, this.whole];
    attachGestures(this.frame, this);
  }

  zoom(factor, x) {
    const [from, to] = this.window;
    const span = clamp((to - from) / factor, this.whole / 1e6, this.whole);
    const share = this.plot ? (this.#timeAt(x * this.plot.width) - this.plot.from) / (this.plot.to - this.plot.from) : 0.5;
    this.#show(from + share * (to - from - span), span);
  }

  move(dx, dy) {
    const span = this.window[1] - this.window[0];
    this.frame.scrollTop -= dy * this.frame.clientHeight;
    this.#show(this.window[0] - dx * span, span);
  }

  reset() {
    const [from, to] = this.limits ?? [0, this.whole];
    this.#show(from, to - from || this.whole);
  }

  /** Shows only that `[from, to]`, and takes it for what "Fit" means. Without one, the whole plan. */
  limitTo(limits) {
    this.limits = limits;
    this.reset();
  }

  draw = reporting(lastWishWins(async () => {
    const [from, to] = this.window;
    const query = new URLSearchParams({ from, to, width: pictureWidth(this.frame) });
    const picture = await callForPicture(`${this.plan.path}/gantt.svg?${query}`).catch((problem) => {
      if (!this.picture && !this.signal.aborted) this.frame.replaceChildren(); // it shows the plan before
      throw problem;
    });
    if (this.signal.aborted) return;
    const [, , top, row] = picture.dataset.plot.split(" ").map(Number);
    const knots = picture.dataset.scale.split(" ").map(Number); // nights are folded, so the scale bends
    const [times, xs] = [0, 1].map((side) => knots.filter((_, k) => k % 2 === side));
    const { width, height } = picture.viewBox.baseVal;
    const bottom = top + row * this.plan.crews.length;
    this.plot = { times, xs, top, row, bottom, from, to, width };
    const style = Object.fromEntries(["font-family", "font-size", "fill"].map((name) => [name, picture.getAttribute(name)]));
    const summary = picture.querySelectorAll(".summary"); // the page has its own
    for (const line of summary) line.remove();
    const box = `0 ${bottom + 1} ${width} ${height - bottom - 1 - LINE * summary.length}`;
    const foot = makeShape("svg", { ...style, viewBox: box, class: "axis", "aria-hidden": true }, picture.querySelector(".foot"));
    picture.setAttribute("viewBox", `0 ${HEADING} ${width} ${bottom + 1 - HEADING}`);
    picture.removeAttribute("height");
    const { scrollTop } = this.frame;
    this.frame.replaceChildren(picture, foot);
    this.frame.scrollTop = scrollTop;
    this.picture = picture;
    for (const [name, shapes] of this.#layers) this.layer(name, shapes);
  }));

  /** `shapes` is called now, and after each zoom. Later layers lie above earlier ones. */
  layer(name, shapes) {
    this.#layers.set(name, shapes);
    if (!this.picture) return;
    const group = this.picture.querySelector(`[data-layer=${name}]`) ?? this.picture.appendChild(makeShape("g", { "data-layer": name }));
    group.replaceChildren(...shapes());
  }

  x(time) {
    return interpolate(time, this.plot.times, this.plot.xs);
  }

  y(crew) {
    return this.plot.top + this.plot.row * (crew.position + 0.5);
  }

  shows({ start, end }) {
    return end >= this.plot.from && start <= this.plot.to;
  }

  /** A rectangle around a `{crew, start, end}`. */
  outline({ crew, start, end }, className) {
    const height = this.plot.row * 0.72;
    const box = { x: this.x(start) - 1, y: this.y(crew) - height / 2, width: this.x(end) - this.x(start) + 2, height };
    return makeShape("rect", { ...box, rx: 3, class: className });
  }

  /** The `crew` and the `time` under a pointer, how long a `pixel` is there, and whether that `isInside` the rows. */
  at({ clientX, clientY, target }) {
    if (!this.plot) return null;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.picture.getScreenCTM().inverse());
    const { top, bottom, row, xs } = this.plot;
    return {
      crew: this.plan.crews[clamp(Math.floor((y - top) / row), 0, this.plan.crews.length - 1)],
      time: this.#timeAt(x),
      pixel: (this.#timeAt(x + 1) - this.#timeAt(x - 1)) / 2,
      isInside: x >= xs[0] - 1 && x <= xs.at(-1) + 1 && y >= top && y < bottom && !target.closest(".axis"),
    };
  }

  /** The step under a pointer. Those in `lifted`, each `{step, crew, start, end}`, are also where that says. */
  find(event) {
    const { crew, time, pixel, isInside } = this.at(event) ?? {};
    if (!isInside) return null;
    const isUnder = (one) => one.crew === crew && one.start <= time + pixel && time - pixel <= one.end;
    return this.lifted.find(isUnder)?.step ?? crew.steps.find(isUnder) ?? null;
  }

  /** Scrolls and pans as little as brings it into sight. */
  reveal(span) {
    if (!this.plot) return;
    const [from, to] = this.window;
    if (!this.shows(span)) this.#show(span.start - (to - from) / 2, to - from);
    const [y, { row }] = [this.y(span.crew) - HEADING, this.plot];
    const room = this.frame.clientHeight - this.frame.lastChild.clientHeight;
    this.frame.scrollTop = clamp(this.frame.scrollTop, y + row - room, y - row);
  }

  #show(from, span) {
    from = clamp(from, 0, this.whole - span);
    if (from === this.window[0] && from + span === this.window[1]) return;
    this.window = [from, from + span];
    this.draw();
  }

  #timeAt(x) {
    return interpolate(x, this.plot.xs, this.plot.times);
  }
}

/** Linear between the knots, which are in order, and level beyond them. */
function interpolate(value, from, to) {
  const k = from.findIndex((knot) => knot > value);
  if (k <= 0) return to.at(k);
  return to[k - 1] + ((value - from[k - 1]) / (from[k] - from[k - 1])) * (to[k] - to[k - 1]);
}
