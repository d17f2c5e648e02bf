import { $, make } from "./dom.js";

const KEY = "openshop-api-key";
let asking = null;

export class Problem extends Error {
  constructor(detail, errors = []) {
    super(detail);
    this.errors = errors;
  }
}

/** Resolves to whether a key was given. It is kept for this tab only. */
export function askForKey(reason) {
  asking ??= new Promise((resolve) => {
    const dialog = $("key-dialog");
    $("key-reason").textContent = reason;
    $("key").value = sessionStorage.getItem(KEY) ?? "";
    dialog.returnValue = "";
    dialog.onclose = () => {
      asking = null;
      if (dialog.returnValue) sessionStorage.setItem(KEY, $("key").value.trim());
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  });
  return asking;
}

export async function call(path, options = {}) {
  const key = sessionStorage.getItem(KEY);
  const headers = { ...options.headers, ...(key && { "X-API-Key": key }) };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new Problem("The service cannot be reached.");
  });
  if (response.ok) return response;
  if (response.status === 401 && (await askForKey(key ? "That key was refused." : "This service needs a key."))) {
    return call(path, options);
  }
  const problem = await response.json().catch(() => ({ detail: `The service answered ${response.status}.` }));
  throw new Problem(problem.detail, problem.errors);
}

export async function callForJson(path, options) {
  const text = await (await call(path, options)).text();
  // JavaScript would round a very long integer id; as text it names the same thing.
  const exact = (_, value, context) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) && /^-?\d{16,30}$/.test(context?.source) ? context.source : value;
  return JSON.parse(text, /[^.\d]\d{16}/.test(text) ? exact : undefined);
}

export async function callForPicture(path) {
  const text = await (await call(path)).text();
  const picture = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  picture.setAttribute("aria-label", picture.firstChild.textContent);
  picture.firstChild.remove(); // or the title would pop up wherever the pointer rests
  return picture;
}

/** Through `call`, since a plain link could not carry the key. */
export async function download(path, name, options) {
  const href = URL.createObjectURL(await (await call(path, options)).blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function newIdempotencyKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}
