// Users' text only ever enters the page as text nodes.

export const $ = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function makeShape(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

/** Shows one of the sections on the right. */
export function showOnly(id) {
  for (const section of ["welcome", "waiting", "solution", "batch"]) $(section).hidden = section !== id;
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
