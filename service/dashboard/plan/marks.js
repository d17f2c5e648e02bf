// What the page draws on the timeline from the instance: links, pins, overtime, and the time of day.
import { makeShape } from "../dom.js";
import { same } from "../instance.js";

const DRAWN_LINKS = 30; // with more, only their ends are marked, and a job's own are drawn when it is pointed at

export function linkShapes(timeline, job) {
  const { plan } = timeline;
  const links = (plan.instance?.links ?? []).map((link) => ({ ...link, from: plan.stepOf(link.first), to: plan.stepOf(link.then) }))
    .filter(({ from, to }) => from && to && (timeline.shows(from) || timeline.shows(to)));
  return links.slice(0, 2000).map(({ from, to, after }) => {
    const [x1, y1, x2, y2] = [timeline.x(after === "start" ? from.start : from.end), timeline.y(from.crew), timeline.x(to.start), timeline.y(to.crew)];
    const isPointed = job !== undefined && (same(from.job, job) || same(to.job, job));
    const bow = y1 === y2 ? -timeline.plot.row : 0;
    const isDrawn = isPointed || (links.length <= DRAWN_LINKS && timeline.shows(from) && timeline.shows(to));
    const line = isDrawn ? [makeShape("path", { d: `M${x1} ${y1}Q${(x1 + x2) / 2} ${(y1 + y2) / 2 + bow} ${x2} ${y2}` })] : [];
    const ends = [[x1, y1, from], [x2, y2, to]].filter(([, , step]) => timeline.shows(step)).map(([cx, cy]) => makeShape("circle", { cx, cy, r: 2.5 }));
    return makeShape("g", { class: isPointed ? "link pointed" : "link" }, ...line, ...ends);
  });
}

export function pinShapes(timeline) {
  const steps = (timeline.plan.instance?.pins ?? []).map((pin) => timeline.plan.stepOf(pin)).filter((step) => step && timeline.shows(step));
  return steps.map(({ crew, start }) =>
    makeShape("path", { class: "pinned", d: `M${timeline.x(start) + 1} ${timeline.y(crew) - 5}l-4-8a4.5 4.5 0 1 1 8 0z` }));
}

/** A line below the part of each route that is paid as overtime. */
export function overtimeShapes(timeline) {
  const spans = timeline.plan.crews.flatMap((crew) =>
    crew.routes.filter(({ overtime }) => overtime).map(({ finish, overtime }) => ({ crew, start: finish - overtime, end: finish })));
  return spans.filter((span) => timeline.shows(span)).map(({ crew, start, end }) =>
    makeShape("path", { class: "overtime", d: `M${timeline.x(start)} ${timeline.y(crew) + 0.42 * timeline.plot.row}H${timeline.x(end)}` }));
}

/** A band over the times that a step's window allows. */
export function windowShape(timeline, { crew, start, end, window: { from = 0, start_by: startBy = Infinity, end_by: endBy = Infinity } }) {
  return timeline.outline({ crew, start: from, end: Math.min(startBy + end - start, endBy, timeline.whole) }, "allowed");
}

export function nowShapes(timeline, now) {
  if (!now || !timeline.shows({ start: now, end: now })) return [];
  const [x, { top, bottom }] = [timeline.x(now), timeline.plot];
  return [makeShape("g", { class: "now" }, makeShape("path", { d: `M${x} ${top - 14}V${bottom}` }), makeShape("text", { x: x + 4, y: top - 5 }, "now"))];
}
