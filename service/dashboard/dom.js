// Users' text only ever enters the page as text nodes.

export const $ = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const button = (text, onclick, properties) => make("button", { type: "button", onclick, ...properties }, text);

export const option = (value, text = value, selected = false) => make("option", { value, selected }, String(text));

export const row = (tag, ...cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));

export function makeShape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** The form stays beside every section but a plan, which needs the width. */
export function showOnly(id) {
  for (const section of $("results").children) if (section.id !== "problem") section.hidden = section.id !== id;
  $("form").hidden = id === "solution";
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Runs `action` one call at a time. Calls that come meanwhile make one more run. */
export function lastWishWins(action) {
  let [running, stale] = [false, false];
  return async () => {
    stale = true;
    if (running) return;
    running = true;
    try {
      while (stale) {
        stale = false;
        await action();
      }
    } finally {
      running = false;
    }
  };
}
