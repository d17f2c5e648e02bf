// A form for one job or crew. The service checks it before it is kept.
import { post } from "../api.js";
import { $, make } from "../dom.js";
import { ofCrews } from "../words.js";

/**
 * Resolves to the instance that `saved` or `removed` gives, or to null. Only faults below `pointers` hold it back:
 * others, such as a depot that is still to be chosen, can wait until the plan is made.
 */
export function askInDialog({ title, nodes, saved, removed, pointers }) {
  const dialog = $("edit-dialog");
  $("edit-title").textContent = title;
  $("edit-fields").replaceChildren(...nodes);
  $("edit-faults").replaceChildren();
  $("edit-remove").hidden = !removed;
  dialog.showModal();
  return new Promise((resolve) => {
    const finish = (instance) => {
      resolve(instance);
      dialog.close();
    };
    dialog.onclose = () => dialog.open || resolve(null);
    $("edit-close").onclick = () => finish(null);
    $("edit-remove").onclick = () => finish(removed());
    dialog.querySelector("form").onsubmit = async (event) => {
      event.preventDefault();
      const instance = saved();
      const faults = await faultsOf(instance, pointers);
      $("edit-faults").replaceChildren(...faults.map((detail) => make("li", {}, ofCrews(detail))));
      if (faults.length) $("edit-faults").scrollIntoView({ block: "nearest" });
      else finish(instance);
    };
  });
}

async function faultsOf(instance, pointers) {
  try {
    await post("/v1/import", instance);
    return [];
  } catch (problem) {
    if (!problem.errors.length) return [problem.message];
    const isOwn = ({ pointer }) => pointers.some((own) => `${pointer}/`.startsWith(`${own}/`));
    return problem.errors.filter(isOwn).map(({ detail }) => detail);
  }
}
