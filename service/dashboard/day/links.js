// A day's links: one for each crew's phone, and one that shows the whole plan.
import { callForJson, dayPath, post, remove } from "../api.js";
import { whenItWas } from "../clock.js";
import { phoneOf } from "../details.js";
import { $, button, copyLink, make, refill } from "../dom.js";
import { Memory } from "../memory.js";
import { reportingIn } from "../problems.js";
import { count } from "../words.js";

/** The service tells a link only once, so this tab keeps those that it has made, by their ids. */
const known = new Memory("sessionStorage", "links");

/** With a `crew`, for that one alone. */
export async function showLinks(name, plan, crew) {
  const path = `${dayPath(name)}/links`;
  let { items: links } = await callForJson(path);
  const urls = known.read() ?? {};
  const act = (action) => reportingIn($("links-fault"), async (event) => {
    await action(event);
    known.write(urls);
    ({ items: links } = await callForJson(path));
    show();
  });
  const makeFor = async (machine) => {
    const { id, url } = await post(path, { machine });
    urls[id] = location.origin + url;
  };
  const holder = (machine) => (machine === null ? null : String(machine));
  const linksOf = (machine) => links.filter((link) => holder(link.machine) === holder(machine));

  const entry = (machine, position) => {
    const [own, title] = [linksOf(machine), machine === null ? "The whole plan, read-only" : String(machine)];
    const url = own.map(({ id }) => urls[id]).findLast(Boolean);
    const state = own.length ? `${count(own.length, "link")}, made ${whenItWas(own.at(-1).created_at)}` : "No link yet";
    const phone = phoneOf(plan.solution.routes.find((route) => route.machine === machine)?.details);
    const revoke = act(() => Promise.all(own.map(({ id }) => remove(`${path}/${id}`))));
    const actions = [
      url && button("Copy link", ({ target }) => copyLink(url, target), { id: `link-${position}` }),
      url && phone && make("a", { className: "button", href: `sms:${phone}?&body=${encodeURIComponent(url)}` }, "Text it"),
      !url && button(own.length ? "Make another" : "Make a link", act(() => makeFor(machine)), { id: `link-${position}` }),
      own.length && button("Revoke", revoke, { className: "danger", ariaLabel: `Revoke the links of ${title}` }),
    ];
    return make(
      "li", {}, make("div", {}, make("strong", {}, title), make("small", {}, state)), make("div", { className: "actions" }, ...actions.filter(Boolean)),
      ...(url ? [make("input", { readOnly: true, value: url, ariaLabel: `Link of ${title}`, onfocus: ({ target }) => target.select() })] : []),
    );
  };
  const show = () => {
    // A crew that has left the plan may still hold a link.
    const machines = new Set([...plan.crews.map(({ id }) => id), ...links.map(({ machine }) => machine ?? []).flat(), null]);
    refill($("links-list"), ...(crew ? [crew.id] : [...machines]).map(entry));
    const without = plan.crews.filter(({ id }) => !linksOf(id).length);
    $("links-for-all").hidden = Boolean(crew) || without.length < 2;
    $("links-for-all").onclick = act(async () => {
      for (const { id } of without) await makeFor(id);
    });
  };
  $("links-fault").textContent = "";
  show();
  $("links-dialog").showModal();
}
