// A long search: its cost and its bound as they close in.
import { Problem, call, callForJson, despiteOutage } from "./api.js";
import { $, makeShape, pause, showOnly } from "./dom.js";
import { reporting } from "./problems.js";
import { figure, isWeak, within } from "./words.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [560, 220, 8, 420, 14, 190];

export function wait(words) {
  showOnly("waiting");
  $("waiting-text").textContent = words;
  $("task-actions").hidden = $("search").hidden = true;
}

/** Resolves to the id of its solution, unless the `signal` ends the wait. */
export async function followTask(id, signal) {
  const [path, samples] = [`/v1/tasks/${id}`, []];
  $("cancel-task").onclick = reporting(() => call(path, { method: "DELETE" }));
  $("stop-task").onclick = reporting(() => call(`${path}/stop`, { method: "POST" }));
  let [task, seenAt] = [await callForJson(path), 0];
  while (!signal.aborted && ["queued", "running"].includes(task.state)) {
    $("waiting-text").textContent = task.state === "queued" ? "Waiting for a worker…" : "Planning…";
    $("task-actions").hidden = false;
    if (task.best && task.best.seconds !== samples.at(-1)?.seconds) {
      if (task.best.seconds < samples.at(-1)?.seconds) samples.length = 0; // another worker has begun anew
      samples.push(task.best);
      seenAt = performance.now();
    }
    // The service renews `best` only when it changes, so the time since is counted here.
    if (task.state === "queued") $("search").hidden = true;
    else if (task.best) showSearch([...samples, { ...task.best, seconds: task.best.seconds + (performance.now() - seenAt) / 1000 }]);
    await pause(300);
    task = await callForJson(path).catch(despiteOutage(task));
  }
  if (signal.aborted) return undefined;
  if (task.state !== "done") throw new Problem(task.error?.detail ?? "The task was cancelled.", task.error ?? {});
  return task.solution_id;
}

function showSearch(samples) {
  const { cost, lower_bound: bound, gap } = samples.at(-1);
  $("search").hidden = false;
  $("best").textContent = bound === null
    ? "The best plan so far still leaves out a required job."
    : `The best plan so far costs ${figure(cost)}, and none can cost less than ${figure(bound, Math.floor)}.${isWeak(gap) ? "" : ` ${within(gap)}.`}`;
  const whole = samples.filter((sample) => sample.lower_bound !== null);
  $("closing-in").replaceChildren(...(whole.length && bound !== null ? [chart(whole)] : []));
}

function chart(samples) {
  const last = samples.at(-1);
  const [low, high] = [Math.min(...samples.map((one) => one.lower_bound)), Math.max(...samples.map((one) => one.cost))];
  const x = (seconds) => LEFT + ((RIGHT - LEFT) * seconds) / Math.max(last.seconds, 5);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - low)) / (high - low || 1);
  const line = (name, words, lift) => {
    const steps = samples.map((one, k) => (k ? `H${x(one.seconds)}V${y(one[name])}` : `M${x(one.seconds)} ${y(one[name])}h0`));
    const label = makeShape("text", { x: x(last.seconds) + 8, y: y(last[name]) + lift }, `${words} ${figure(last[name], name === "cost" ? Math.round : Math.floor)}`);
    return makeShape("g", { class: name }, makeShape("path", { d: steps.join("") }), label);
  };
  return makeShape(
    "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The cost and the bound over time" },
    line("cost", "cost", -2), line("lower_bound", "bound", 10),
    makeShape("text", { x: x(last.seconds), y: HEIGHT - 4, "text-anchor": "end" }, `${Math.round(last.seconds)} s`),
  );
}
