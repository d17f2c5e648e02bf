// Shows what went wrong, and points at the field or the row.
import { $, make } from "./dom.js";

export function clearProblem() {
  $("problem").hidden = true;
  for (const field of document.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
}

/** `subjectOf` may give a node that says what a pointer is about. */
export function showProblem(problem, subjectOf = () => null) {
  const faults = problem.errors ?? [];
  const heading = make("h2", {}, faults.length ? "This needs a correction" : problem.message);
  $("problem").replaceChildren(heading, make("ul", {}, ...faults.map((fault) => describe(fault, subjectOf(fault.pointer)))));
  $("problem").hidden = false;
  $("problem").scrollIntoView({ block: "nearest" });
  const fields = [...document.querySelectorAll("[data-pointer]")].filter((field) =>
    faults.some((fault) => fault.pointer === field.dataset.pointer),
  );
  for (const field of fields) field.setAttribute("aria-invalid", "true");
  fields[0]?.focus();
}

/** Wraps an event handler, so that its failure is shown. */
export const reporting = (action) => async (...parameters) => {
  try {
    await action(...parameters);
  } catch (problem) {
    showProblem(problem);
  }
};

/** The same within a dialog, whose `note` shows the failure. */
export const reportingIn = (note, action) => async (...parameters) => {
  note.textContent = "";
  try {
    await action(...parameters);
  } catch (problem) {
    note.textContent = problem.errors?.[0]?.detail ?? problem.message;
  }
};

function describe({ pointer, detail }, subject) {
  // A fault in a file has its row and column in the detail.
  const place = subject ?? (pointer && !pointer.startsWith("/files") && make("code", {}, pointer));
  return make("li", {}, ...(place ? [place, " "] : []), detail);
}
