// What the phone keeps, and its exchanges with the desk. A tap is stored before it is sent, and until it is answered.

const PATIENCE_MILLISECONDS = 10_000, TAP_KEY = "driver-tap-";
// The desk is busy, or a proxy could not reach it.
const isTemporary = (status) => status >= 500 || status === 408 || status === 429;
const read = (key, otherwise) => JSON.parse(localStorage.getItem(key)) ?? otherwise;

export class SignedOut extends Error {}

// The last answer to GET /api/driver/run with its `tag`, and the `notices` that the driver has not yet dismissed.
export const kept = () => read("driver", {});
export const keep = (members) => localStorage.setItem("driver", JSON.stringify({ ...kept(), ...members }));
export const notify = (...lines) => keep({ notices: [...(kept().notices ?? []), ...lines] });
// Unsent taps stay, and go when their driver next signs in.
export const forget = () => localStorage.removeItem("driver");

// Each tap has a key of its own, so that two tabs cannot overwrite each other's.
export function waitingTaps() {
  const { driver } = kept(), taps = Object.keys(localStorage).filter((key) => key.startsWith(TAP_KEY)).map((key) => read(key));
  return taps.filter((one) => one?.driver === driver).sort((a, b) => a.number - b.number);
}

// `words` describe the tap in a notice if the desk refuses it.
export function queue(members, words) {
  const { driver, run } = kept(), id = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const tap = { id, date: run.date, run: run.name, ...members }, number = (waitingTaps().at(-1)?.number ?? 0) + 1;
  localStorage.setItem(TAP_KEY + id, JSON.stringify({ tap, driver, number, words, at: Date.now() }));
}

// The run as it is once this tap is applied. A new entry's time is unknown until the desk has answered.
export function withTap(run, { date, run: name, action, trip_id: tripId, kind, odometer }) {
  if (run?.date !== date || run.name !== name) return run;
  if (!tripId) return { ...run, log: { ...run.log, [action]: { time: null, ...run.log[action], ...(odometer !== null && { odometer }) } } };
  const change = { arrived: { atStop: true }, done: { closed: true }, no_show: { closed: true, no_show: true } }[action];
  const stops = run.stops.filter((stop) => action !== "no_show" || stop.trip_id !== tripId || stop.kind === "pickup");
  return { ...run, stops: stops.map((stop) => (stop.trip_id === tripId && stop.kind === kind ? { ...stop, ...change } : stop)) };
}

export const presentRun = () => waitingTaps().reduce((run, { tap }) => withTap(run, tap), kept().run);

async function request(token, path, options) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json", ...options.headers };
  const answer = await fetch(`/api/driver/${path}`, { ...options, headers, signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) });
  if (answer.status === 401) throw new SignedOut();
  if (isTemporary(answer.status)) throw new Error(`The desk answered ${answer.status}.`);
  return answer;
}

// Sends the waiting taps in order. It throws if the desk cannot be reached, and the rest then wait.
export async function sendTaps(token) {
  for (let next; (next = waitingTaps()[0]);) {
    const { tap, at, words } = next, body = JSON.stringify({ ...tap, seconds_ago: Math.max(0, Date.now() - at) / 1000 });
    const { outcome, reason, error } = await (await request(token, "taps", { method: "POST", body })).json();
    if (outcome === "refused") notify(`${words} was not recorded: ${reason}. Call Dispatch.`);
    else if (outcome) keep({ run: withTap(kept().run, tap), tag: "" });
    else notify(`${words} was not recorded. ${error}`);
    localStorage.removeItem(TAP_KEY + tap.id);
  }
}

// Resolves to the desk's answer with its tag, or to null if the kept one still holds.
export async function fetchRun(token) {
  const answer = await request(token, "run", { headers: { "If-None-Match": kept().tag ?? "" } });
  if (answer.status === 304) return null;
  if (answer.status === 403) throw new SignedOut();
  const body = await answer.json();
  if (!answer.ok) throw new Error(body.error);
  return { ...body, tag: answer.headers.get("ETag") };
}

// Service workers need HTTPS or localhost. Without one, taps are still kept, but a reload needs a signal.
export async function keepPageFiles() {
  if (!navigator.serviceWorker) return;
  const loaded = performance.getEntriesByType("resource").map(({ name }) => name);
  const files = new Set([location.pathname, ...loaded.filter((name) => new URL(name).pathname.startsWith("/pages/"))]);
  await (await caches.open("driver")).addAll([...files]);
  await navigator.serviceWorker.register("worker.js");
}
