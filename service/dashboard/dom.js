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

/** The form stays beside the sections that belong to making a plan. */
export function showOnly(id) {
  for (const section of $("results").children) if (section.id !== "problem") section.hidden = section.id !== id;
  $("form").hidden = !["welcome", "prepare", "waiting", "batch"].includes(id);
}

export const chip = (text, tone = "") => make("span", { className: `badge ${tone}` }, text);

/** Replaces the children, and gives the focus back to the one with the same id. */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...children);
  if (focused) $(focused)?.focus({ preventScroll: true });
}

/** Shows what the address names, anew if it is the page's own. */
export function go(address) {
  if (address === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.assign(address);
}

/** Says that something is done, for a few seconds. */
export function announce(words) {
  const note = make("p", {}, words);
  $("notice").replaceChildren(note);
  setTimeout(() => note.remove(), 8000);
}

export async function copyLink(link, pressed) {
  try {
    await navigator.clipboard.writeText(link);
    pressed.textContent = "Link copied";
  } catch {
    prompt("The link:", link); // there is no clipboard over plain HTTP
  }
}

/** Calls `look` every so often while the page is in sight, and at once when it comes back into sight. */
export function poll(look, milliseconds, signal) {
  const once = lastWishWins(() => document.hidden || signal?.aborted || look());
  const timer = setInterval(once, milliseconds);
  document.addEventListener("visibilitychange", once, { signal });
  addEventListener("online", once, { signal });
  signal?.addEventListener("abort", () => clearInterval(timer));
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
