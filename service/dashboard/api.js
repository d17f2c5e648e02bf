import { $, make } from "./dom.js";

const KEY = "openshop-api-key";
let [asking, embedToken] = [null, null];

export class Problem extends Error {
  constructor(detail, { errors = [], status, tables } = {}) {
    super(detail);
    Object.assign(this, { errors, status, tables });
  }
}

/** From now on, calls carry this token in place of a key. */
export function useEmbedToken(token) {
  embedToken = token;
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
  const key = !embedToken && sessionStorage.getItem(KEY); // a frame may be refused all storage
  const headers = { ...options.headers, ...(key && { "X-API-Key": key }), ...(embedToken && { "X-Embed-Token": embedToken }) };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new Problem("The service cannot be reached.");
  });
  if (response.ok || response.status === 304) return response;
  if (response.status === 401 && !embedToken && (await askForKey(key ? "That key was refused." : "This service needs a key."))) {
    return call(path, options);
  }
  const problem = await response.json().catch(() => ({ detail: `The service answered ${response.status}.` }));
  throw new Problem(problem.detail, problem);
}

export const callForJson = async (path, options) => readJson(await call(path, options));

/** For polling: work outlives a restart of the service, but a refusal would only be repeated. */
export const despiteOutage = (fallback) => (problem) => {
  if (problem.status < 500) throw problem;
  return fallback;
};

export const post = (path, content) => callForJson(path, { method: "POST", body: JSON.stringify(content) });

export const remove = (path) => call(path, { method: "DELETE" });

export const dayPath = (name) => `/v1/days/${encodeURIComponent(name)}`;

/** Resolves to `{content, tag}`, or to null where the service still has what came with that `tag`. */
export async function callIfChanged(path, tag) {
  const response = await call(path, { headers: tag ? { "If-None-Match": tag } : {} });
  return response.status === 304 ? null : { content: await readJson(response), tag: response.headers.get("ETag") };
}

export async function readJson(response) {
  const text = await response.text();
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
  saveFile(await (await call(path, options)).blob(), name);
}

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const randomText = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** Sends work, and returns the address that shows it. Under a key of its own, its plan lasts for the whole retention. */
export async function submit(path, body, conditions = {}) {
  const headers = { "Idempotency-Key": randomText(), ...conditions };
  const { id, state, total } = await callForJson(path, { method: "POST", body, headers });
  return `#/${total ? "batches" : state ? "tasks" : "solutions"}/${id}`;
}
