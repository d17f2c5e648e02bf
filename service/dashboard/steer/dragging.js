// Choosing and moving work on the timeline, by a pointer or by keys.

const SLACK = 5; // pixels within which a pointer has not moved
const MINUTES = [1, 5, 15, 30, 60];

export function attachDragging(desk, timeline, signal) {
  const { frame } = timeline;
  const { plan, pending } = desk;
  // Ahead of the gestures, which would pan.
  const listen = (type, handle) => frame.addEventListener(type, handle, { signal, capture: true });
  let drag = null;

  listen("pointerdown", (event) => {
    const step = event.button === 0 && timeline.find(event);
    // A finger scrolls, unless it is on the chosen work.
    if (!step || (event.pointerType === "touch" && step !== desk.chosen)) return;
    event.stopImmediatePropagation();
    if (step !== desk.chosen) desk.choose(step);
    if (!step.fixed) drag = { step, from: event, time: timeline.at(event).time, start: pending.placeOf(step).start };
  });
  listen("click", (event) => event.pointerType === "touch" && timeline.find(event) && desk.choose(timeline.find(event)));
  frame.addEventListener("touchstart", (event) => drag && event.preventDefault(), { signal, passive: false });
  listen("pointermove", (event) => {
    if (!event.buttons) drag = null;
    frame.classList.toggle("on-work", Boolean(drag ?? timeline.find(event)));
    if (!drag) return;
    event.stopImmediatePropagation();
    const [dx, dy] = [Math.abs(event.clientX - drag.from.clientX), Math.abs(event.clientY - drag.from.clientY)];
    if (!drag.hasMoved && Math.max(dx, dy) < SLACK) return;
    drag.hasMoved = true;
    frame.setPointerCapture(event.pointerId);
    const { crew, time, pixel } = timeline.at(event);
    const start = dx < SLACK ? drag.start : snapped(drag.start + time - drag.time, grain(plan, pixel));
    const place = pending.placeOf(drag.step);
    if (crew !== place.crew || start !== place.start) pending.move(drag.step, { crew, start });
    timeline.reveal({ crew, start: time, end: time });
  });
  for (const type of ["pointerup", "pointercancel"]) listen(type, () => (drag = null));

  listen("keydown", (event) => {
    const action = !event.ctrlKey && !event.metaKey && !event.altKey && keyAction(desk, event);
    if (!action) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    action();
    if (desk.chosen) timeline.reveal(pending.placeOf(desk.chosen));
  });
}

function keyAction(desk, { key, shiftKey }) {
  const { plan, pending, chosen: step } = desk;
  if (!step) return key === "Enter" && (() => desk.choose(plan.steps.find(({ fixed }) => !fixed) ?? plan.steps[0]));
  if (key === "Escape") return () => (pending.placeOf(step).hold ? pending.forgetMove(step) : desk.choose(null));
  if (key === "Enter") return pending.entries.size && (() => desk.replan());
  const [across, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key] ?? [];
  if (across === undefined) return null;
  if (!shiftKey) return () => desk.choose(neighbour(plan, step, across, down) ?? step);
  const { crew, start } = pending.placeOf(step);
  const stride = plan.clock.seconds ? plan.clock.minutes(5) : grain(plan, plan.solution.makespan / 200);
  const moved = { crew: plan.crews[crew.position + down] ?? crew, start: across ? snapped(start + across * stride, stride) : start };
  return () => step.fixed || pending.move(step, moved);
}

function neighbour({ crews }, step, across, down) {
  if (across) return step.crew.steps[step.crew.steps.indexOf(step) + across];
  const beyond = down > 0 ? crews.slice(step.crew.position + 1) : crews.slice(0, step.crew.position).toReversed();
  const apart = (other) => Math.abs(other.start - step.start);
  return beyond.find(({ steps }) => steps.length)?.steps.toSorted((one, other) => apart(one) - apart(other))[0];
}

/** A round length of time that a hand can hit. */
function grain({ clock, steps }, pixel) {
  const round = clock.seconds && MINUTES.map((amount) => clock.minutes(amount)).find((length) => length >= 3 * pixel);
  const least = steps.every(({ start, end }) => Number.isInteger(start) && Number.isInteger(end)) ? 1 : 0;
  return round || Math.max(least, 10 ** Math.ceil(Math.log10(pixel || 1)));
}

const snapped = (time, length) => Math.max(0, Number((Math.round(time / length) * length).toPrecision(15)));
