// Zooming and moving a picture by buttons, keys, dragging, pinching and Ctrl + wheel.
import { make } from "./dom.js";

const STEP = 1.6;

/** `view` has zoom(factor, x, y), move(dx, dy) and reset(). Positions are shares of the picture's size. */
export function attachGestures(frame, view) {
  const button = (text, ariaLabel, onclick) => make("button", { type: "button", ariaLabel, title: ariaLabel, onclick }, text);
  const zoom = (factor) => () => view.zoom(factor, 0.5, 0.5);
  frame.parentElement.querySelector(".zoom").replaceChildren(
    button("−", "Zoom out", zoom(1 / STEP)),
    button("+", "Zoom in", zoom(STEP)),
    button("Fit", "Fit it all", () => view.reset()),
  );

  const move = (dx, dy) => () => view.move(dx, dy);
  const keys = {
    "+": zoom(STEP), "=": zoom(STEP), "-": zoom(1 / STEP), 0: () => view.reset(),
    ArrowLeft: move(0.15, 0), ArrowRight: move(-0.15, 0), ArrowUp: move(0, 0.15), ArrowDown: move(0, -0.15),
  };
  frame.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  frame.ondblclick = (event) => view.zoom(STEP, ...shareOf(frame, event));
  frame.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    view.zoom(Math.exp(-Math.max(-60, Math.min(event.deltaY, 60)) / 150), ...shareOf(frame, event));
  };

  const pressed = new Map();
  frame.onpointerdown = (event) => pressed.set(event.pointerId, shareOf(frame, event));
  frame.onpointerup = frame.onpointercancel = frame.onpointerleave = (event) => pressed.delete(event.pointerId);
  frame.onpointermove = (event) => {
    const before = pressed.get(event.pointerId);
    if (!before) return;
    const now = shareOf(frame, event);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1e-3;
    pressed.set(event.pointerId, now);
    frame.setPointerCapture(event.pointerId); // the picture below may be replaced meanwhile
    if (other) view.zoom(apart(now) / apart(before), ...other);
    else view.move(now[0] - before[0], now[1] - before[1]);
  };
}

export function shareOf(frame, { clientX, clientY }) {
  const box = frame.getBoundingClientRect();
  return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
}

export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

export const pictureWidth = (frame) => clamp(frame.clientWidth, 280, 4000);
