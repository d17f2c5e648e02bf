// Zooming and moving a picture by buttons, keys, dragging, pinching and Ctrl + wheel.
import { button } from "../dom.js";

const STEP = 1.6;

/** `view` has zoom(factor, x, y) and reset(). Positions are shares of the picture's size. */
export function attachZoomButtons(frame, view) {
  const named = (text, name, onclick) => button(text, onclick, { ariaLabel: name, title: name });
  frame.parentElement.querySelector(".zoom").replaceChildren(
    named("−", "Zoom out", () => view.zoom(1 / STEP, 0.5, 0.5)),
    named("+", "Zoom in", () => view.zoom(STEP, 0.5, 0.5)),
    named("Fit", "Fit it all", () => view.reset()),
  );
}

/** `view` also has move(dx, dy). */
export function attachGestures(frame, view) {
  attachZoomButtons(frame, view);
  const zoom = (factor) => () => view.zoom(factor, 0.5, 0.5);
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
    if (event.ctrlKey || event.metaKey) view.zoom(wheelFactor(event), ...shareOf(frame, event));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) view.move(-event.deltaX / frame.clientWidth, 0);
    else return;
    event.preventDefault();
  };

  const pressed = new Map();
  frame.onpointerdown = (event) => pressed.set(event.pointerId, shareOf(frame, event));
  frame.onpointerup = frame.onpointercancel = frame.onpointerleave = (event) => pressed.delete(event.pointerId);
  frame.onpointermove = (event) => {
    const before = pressed.get(event.pointerId);
    if (!before || !event.buttons) return;
    const now = shareOf(frame, event);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1e-3;
    pressed.set(event.pointerId, now);
    frame.setPointerCapture(event.pointerId); // the picture below may be replaced meanwhile
    if (other) view.zoom(apart(now) / apart(before), ...other);
    else view.move(now[0] - before[0], now[1] - before[1]);
  };
}

export const wheelFactor = ({ deltaY }) => Math.exp(-clamp(deltaY, -60, 60) / 150);

function shareOf(frame, { clientX, clientY }) {
  const box = frame.getBoundingClientRect();
  return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
}

export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

export const pictureWidth = (frame) => clamp(frame.clientWidth, 280, 4000);
