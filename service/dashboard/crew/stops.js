// A crew's routes as cards: one for each job, between the lines for leaving, the breaks and the way home.
import { addressOf, detailList, phoneOf } from "../details.js";
import { button, chip, make } from "../dom.js";
import { byGoods, keyOf, same } from "../instance.js";
import { amount } from "../words.js";

/** `page` has the `day`, its `clock` and `steps`, and takes the reports. */
export function stopsOf(page, routes, changes) {
  const { clock, steps } = page;
  const marks = new Map(changes.map((change) => [keyOf(change), change.mark]));
  const last = steps.findLastIndex((step) => page.reportOn(step).end !== undefined);
  const isPast = ({ end }) => clock.date(end) < clock.date(clock.present); // of an earlier day, whether or not it was reported
  const ahead = steps.slice(last + 1).filter((step) => !isPast(step));
  const next = ahead.find((step) => page.reportOn(step).start !== undefined || !step.fixed) ?? ahead[0];
  return routes.flatMap((route) => {
    const when = (time) => clock.when(time, clock.date(route.departure));
    const aside = (time, words) => make("p", { className: "aside" }, make("time", {}, when(time)), words);
    const load = Object.values(byGoods(route.load)).some(Boolean) ? ` with ${amount(route.load)} on board` : "";
    const entries = [
      ...route.steps.map((step) => [step.start, card(page, step, route, { isNext: step === next, mark: marks.get(keyOf(step)) })]),
      ...(route.breaks ?? []).map(({ start, end }) => [start, aside(start, `Break until ${when(end)}`)]),
    ];
    const hasPlace = (place) => place !== null && place !== undefined;
    return [
      ...(routes.length > 1 ? [make("h2", {}, clock.dayName(route.departure) || `Shift ${route.shift + 1}`)] : []),
      ...(hasPlace(route.start_location) ? [aside(route.departure, `Leave ${route.start_location}${load}`)] : []),
      ...entries.toSorted(([one], [other]) => one - other).map(([, node]) => node),
      ...(hasPlace(route.end_location) ? [aside(route.finish, `End at ${route.end_location}`)] : []),
    ];
  });
}

function card(page, step, route, { isNext, mark }) {
  const { clock, day } = page;
  const today = clock.date(route.departure);
  const report = page.reportOn(step);
  const state = report.end !== undefined ? "done" : report.start !== undefined ? "started" : "";
  const place = step.location === null || same(step.location, step.job) || addressOf(step.details) ? "" : `at ${step.location}`;
  const facts = [!same(step.skill, day.machine) && step.skill, clock.length(step.end - step.start), place].filter(Boolean);
  const promise = [step.window && clock.window(step.window, today), step.due !== undefined && `due ${clock.when(step.due, today)}`].filter(Boolean);
  return make(
    "article", { className: `card job ${state} ${isNext ? "next" : ""}` },
    make(
      "div", { className: "bar" }, make("time", {}, clock.span(step.start, step.end, today)),
      make("span", { className: "actions" }, ...(mark ? [chip(mark)] : []), ...(isNext && !state ? [chip("Next", "info")] : [])),
    ),
    make("h2", {}, String(step.job)),
    make("p", { className: "muted" }, facts.join(" · ")),
    ...(promise.length ? [make("p", { className: "promise" }, `Promised: ${promise.join(", ")}`)] : []),
    detailList(step.details),
    ...(step.load ? [make("p", { className: "muted" }, `On board afterwards: ${amount(step.load)}`)] : []),
    make("div", { className: "buttons" }, ...contactLinks(step, day)),
    make("div", { className: "buttons" }, ...reportButtons(page, step, state, isNext)),
    ...(state ? [reportLine(page, step, report, today)] : []),
  );
}

function contactLinks({ location, details }, { locations }) {
  const place = locations.find(({ id }) => same(id, location));
  const destination = encodeURIComponent(place ? `${place.lat},${place.lon}` : addressOf(details));
  const maps = /iPhone|iPad|Macintosh/.test(navigator.userAgent)
    ? `https://maps.apple.com/?daddr=${destination}` : `https://www.google.com/maps/dir/?api=1&destination=${destination}`;
  const phone = phoneOf(details);
  return [
    ...(destination ? [make("a", { className: "button", href: maps, target: "_blank", rel: "noreferrer" }, "Navigate")] : []),
    ...(phone ? [make("a", { className: "button", href: `tel:${phone}` }, "Call")] : []),
  ];
}

function reportButtons(page, step, state, isNext) {
  const id = (name) => `${name}-${page.steps.indexOf(step)}`;
  const started = button("Started", () => page.report(step, "start"), { id: id("started"), className: isNext ? "primary" : "" });
  const done = button("Done", () => page.report(step, "end"), { id: id("done"), className: state ? "primary" : "" });
  return { "": [started, done], started: [done], done: [] }[state];
}

function reportLine(page, step, report, today) {
  const correct = (moment) => () => page.report(step, moment, { isAsked: true });
  const time = (moment, words) => report[moment] !== undefined &&
    button(`${words} ${page.clock.when(report[moment], today)}`, correct(moment), { className: "link", title: "Correct the time" });
  const undo = report.isUnsent
    ? make("span", { className: "muted" }, "Not sent yet")
    : report.id && button("Undo", () => page.withdraw(step), { className: "link" });
  return make("div", { className: "reported" }, ...[time("start", "Started at"), time("end", "Done at"), undo].filter(Boolean));
}
