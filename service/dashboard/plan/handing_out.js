// A plan or one crew's day for others: on paper, as files, or behind a link that needs no key.
import { Problem, callForJson, download } from "../api.js";
import { $, copyLink } from "../dom.js";
import { same } from "../instance.js";
import { clearProblem, reporting, reportingIn } from "../problems.js";

export const crewPath = (crew) => `/crews/${encodeURIComponent(crew.id)}`;

/** Heads the page with the crew that the address names, and returns it. */
export function showCrew(plan, name) {
  if (name === undefined) return undefined;
  const crew = plan.crews.find(({ id }) => same(id, name));
  if (!crew) throw new Problem("This plan has no such crew.");
  $("crew-name").textContent = crew.id;
  $("crew-plan").textContent = [plan.solution.name, plan.clock.dayName(0)].filter(Boolean).join(" · ");
  $("crew-print").onclick = () => print();
  $("crew-calendar").hidden = !plan.clock.start;
  $("crew-calendar").onclick = reporting(() => download(`${plan.path}/calendar.ics?${new URLSearchParams({ machine: name })}`, `${name}.ics`));
  return crew;
}

/** `address` is that of the whole plan's page. */
export function attachHandingOut(plan, address) {
  $("print").onclick = () => print();
  $("share").textContent = "Copy link";
  $("share").onclick = () => copyLink(location.href, $("share"));
  $("download").onchange = reporting(async ({ target }) => {
    const file = target.value;
    target.value = "";
    clearProblem();
    await download(plan.path + (file === "solution.json" ? "" : `/${file}`), file.split("?")[0]);
  });
  $("embed").onclick = () => askForLink(plan);
  $("whole-plan").href = address;
}

function askForLink(plan) {
  $("embed-result").hidden = true;
  $("embed-fault").textContent = "";
  $("embed-make").onclick = reportingIn($("embed-fault"), async () => {
    const seconds = $("embed-seconds").value;
    const { url, expires_at: end } = await callForJson(`${plan.path}/embed${seconds && `?expires_in=${seconds}`}`, { method: "POST" });
    const link = location.origin + url;
    $("embed-link").value = link;
    $("embed-frame").value = `<iframe src="${link}" width="100%" height="800" title="The plan"></iframe>`;
    $("embed-end").textContent = `It works until ${new Date(end).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}.`;
    Object.assign($("embed-copy"), { textContent: "Copy link", onclick: () => copyLink(link, $("embed-copy")) });
    $("embed-result").hidden = false;
  });
  $("embed-dialog").showModal();
}
