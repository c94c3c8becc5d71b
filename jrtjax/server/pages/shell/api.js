// Requests to the desk. The token lasts as long as the tab, and is sent to no other address.

import { make } from "./dom.js";

export const UNREACHABLE = "The desk does not answer. Is jrtjax serve still running?";
export const hasToken = () => Boolean(sessionStorage.token);
export const keepToken = (token) => (sessionStorage.token = token.trim());
export const forgetToken = () => sessionStorage.removeItem("token");

// A refusal is thrown, with its `status` and the members of its body. `seen` is the revision that an edit was made on, or "*" for any.
async function send(method, path, body, seen) {
  const isFile = body instanceof Blob;
  const headers = { Authorization: `Bearer ${sessionStorage.token}`, "Content-Type": `application/${isFile ? "octet-stream" : "json"}` };
  if (seen !== undefined) headers["If-Match"] = seen === "*" ? seen : `"${seen}"`;
  const answer = await fetch(`/api${path}`, { method, headers, body: isFile ? body : JSON.stringify(body) }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (answer.ok) return answer;
  if (answer.status === 401) dispatchEvent(new Event("unauthorized"));
  const refusal = await answer.json().catch(() => ({ error: `The desk answered ${answer.status}.` }));
  throw Object.assign(new Error(refusal.error), refusal, { status: answer.status });
}

// ask(method, path under /api, body as JSON or a File, revision seen) resolves to the answer's JSON.
export async function ask(...request) {
  const answer = await send(...request);
  return answer.status === 204 ? null : answer.json();
}

export async function download(path, name) {
  const href = URL.createObjectURL(await (await send("GET", path)).blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
