// A batch: its progress, and a page of its results.
import { call, callForJson, despiteOutage, download } from "./api.js";
import { Clock } from "./clock.js";
import { $, make, pause, showOnly } from "./dom.js";
import { reporting } from "./problems.js";
import { count, figure, verdict } from "./words.js";

const PAGE = 25;
const HEADLINES = { queued: "is queued", running: "is running", done: "is done", cancelled: "was cancelled" };

export async function showBatch(id, signal) {
  const path = `/v1/batches/${id}`;
  const pages = [`${path}/results?limit=${PAGE}`];
  let [next, shown] = [null, ""];

  const refresh = async () => {
    const wanted = pages.at(-1);
    const batch = await callForJson(path);
    const page = await callForJson(wanted);
    if (signal.aborted || wanted !== pages.at(-1)) return true;
    const open = ["queued", "running"].includes(batch.state);
    showProgress(batch, open);
    next = page.next;
    [$("earlier").disabled, $("later").disabled] = [pages.length === 1, !next];
    // Rows that are replaced lose the focus, so only when they have changed.
    const states = wanted + page.items.map(({ state }) => state);
    if (states !== shown) $("batch-rows").replaceChildren(...page.items.map(resultRow));
    shown = states;
    return open;
  };
  $("earlier").onclick = reporting(() => pages.length > 1 && pages.pop() && refresh());
  $("later").onclick = reporting(() => next !== pages.at(-1) && pages.push(next) && refresh());
  $("cancel-batch").onclick = reporting(() => call(path, { method: "DELETE" }).then(refresh));
  $("save-batch").onclick = reporting(() =>
    download(`${path}/results`, "results.jsonl", { headers: { Accept: "application/x-ndjson" } }),
  );

  let open = await refresh();
  if (signal.aborted) return;
  showOnly("batch");
  $("batch-headline").focus();
  while (open && !signal.aborted) {
    await pause(500);
    open = await refresh().catch(despiteOutage(true));
  }
}

function showProgress(batch, open) {
  $("batch-headline").textContent = `The batch ${HEADLINES[batch.state]}`;
  Object.assign($("progress"), { max: batch.total, value: batch.done + batch.failed });
  const others = ["failed", "cancelled"].filter((name) => batch[name]).map((name) => `, ${figure(batch[name])} ${name}`);
  $("batch-counts").textContent = `${figure(batch.done)} of ${count(batch.total, "instance")} solved${others.join("")}`;
  $("cancel-batch").hidden = !open;
}

function resultRow({ index, state, solution, error }) {
  const name = solution ? make("a", { href: `#/solutions/${solution.id}` }, solution.name ?? "Open the plan") : "";
  const result = solution ? make("span", { className: `badge ${solution.status}` }, verdict(solution)) : (error?.detail ?? state);
  return make(
    "tr", {},
    make("td", {}, String(index + 1)),
    make("td", {}, name),
    make("td", { className: "number" }, solution ? new Clock(solution).length(solution.makespan) : ""),
    make("td", { className: state }, result),
  );
}
