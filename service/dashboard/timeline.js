// The service draws the part that is zoomed into; this adds pointing and marks.
import { callForPicture } from "./api.js";
import { $, makeShape } from "./dom.js";
import { attachGestures, clamp, pictureWidth, shareOf } from "./gestures.js";
import { reporting } from "./problems.js";
import { crewsOf } from "./routes.js";

const MARKS = 200;

export class Timeline {
  constructor(solution, point, signal) {
    Object.assign(this, { solution, signal, frame: $("timeline"), marked: [], whole: solution.makespan || 1 });
    this.crews = crewsOf(solution);
    this.frame.replaceChildren();
    this.window = [0, this.whole];
    attachGestures(this.frame, this);
    this.frame.onmousemove = this.frame.onclick = (event) => point(this.#visitAt(event), "timeline");
  }

  zoom(factor, x) {
    const [from, to] = this.window;
    const span = clamp((to - from) / factor, this.whole / 1e6, this.whole);
    const share = this.plot ? (this.#timeAt(x) - this.plot.from) / (this.plot.to - this.plot.from) : 0.5;
    this.#show(from + share * (to - from - span), span);
  }

  move(dx) {
    const span = this.window[1] - this.window[0];
    this.#show(this.window[0] - dx * span, span);
  }

  reset() {
    this.#show(0, this.whole);
  }

  /** One request at a time; the last wish wins. */
  draw = reporting(async () => {
    this.stale = true;
    if (this.drawing) return;
    this.drawing = true;
    try {
      while (this.stale) {
        this.stale = false;
        const [from, to] = this.window;
        const query = new URLSearchParams({ from, to, width: pictureWidth(this.frame) });
        const picture = await callForPicture(`/v1/solutions/${this.solution.id}/gantt.svg?${query}`);
        if (this.signal.aborted) return;
        const [, , top, row] = picture.dataset.plot.split(" ").map(Number);
        const knots = picture.dataset.scale.split(" ").map(Number); // nights are folded, so the scale bends
        const [times, xs] = [0, 1].map((side) => knots.filter((_, k) => k % 2 === side));
        const { width, height } = picture.viewBox.baseVal;
        this.plot = { times, xs, top, row, from, to, width, height };
        this.frame.replaceChildren(picture);
        this.mark(this.marked);
      }
    } finally {
      this.drawing = false;
    }
  });

  mark(visits) {
    this.marked = visits;
    if (!this.plot) return;
    const { times, xs, top, row, from, to } = this.plot;
    const x = (time) => interpolate(time, times, xs);
    for (const old of this.frame.querySelectorAll(".marked")) old.remove();
    for (const { machine, step } of visits.filter(({ step }) => step.end >= from && step.start <= to).slice(0, MARKS)) {
      const box = { x: x(step.start) - 1, y: top + row * machine + row / 8, width: x(step.end) - x(step.start) + 2, height: row * 0.75 };
      this.frame.firstChild.append(makeShape("rect", { ...box, rx: 3, class: "marked" }));
    }
  }

  #show(from, span) {
    from = clamp(from, 0, this.whole - span);
    if (from === this.window[0] && from + span === this.window[1]) return;
    this.window = [from, from + span];
    this.draw();
  }

  #timeAt(x) {
    return interpolate(x * this.plot.width, this.plot.xs, this.plot.times);
  }

  #visitAt(event) {
    if (!this.plot) return null;
    const { top, row, xs, height, width } = this.plot;
    const [x, y] = shareOf(this.frame.firstChild, event);
    if (x * width < xs[0] - 1 || x * width > xs.at(-1) + 1) return null;
    const [earliest, latest] = [x - 1 / width, x + 1 / width].map((share) => this.#timeAt(share));
    const steps = this.crews[Math.floor((y * height - top) / row)]?.steps;
    return steps?.find((step) => step.start <= latest && earliest <= step.end) ?? null;
  }
}

/** Linear between the knots, which are in order, and level beyond them. */
function interpolate(value, from, to) {
  const k = from.findIndex((knot) => knot > value);
  if (k <= 0) return to.at(k);
  return to[k - 1] + ((value - from[k - 1]) / (from[k] - from[k - 1])) * (to[k] - to[k - 1]);
}
