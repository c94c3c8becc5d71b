// The desk and the chosen day as the server last gave them, and the page that shows the day.

import { ask } from "./api.js";
import { say } from "./dom.js";
import { clock } from "./format.js";

export const SAMPLE = "sample", TAXI = "(taxi)";
export const desk = { days: [], has_service: false, edits_service: false, today: "" };
// `trips` holds the view's trips by id.
export const day = { name: "", view: null, trips: new Map(), status: null, page: null, argument: "" };
export const path = (rest = "") => `/days/${day.name}${rest}`;
export const tripPath = (kind, tripId) => `/${kind}/${encodeURIComponent(tripId)}`;
export const runName = (run) => (run === TAXI ? "Taxi" : /^\d/.test(run) ? `Run ${run}` : run);
let refreshing = Promise.resolve();

export const loadDesk = async () => Object.assign(desk, await ask("GET", "/days"));

// The agency's date. A role that may not ask for it gets the browser's.
export function today() {
  const now = new Date();
  return desk.today || new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

// The page finds `argument`, such as a rider's id, in `day.argument`.
export function go(page, name = day.name, argument = "") {
  location.hash = `${page}/${name}${argument && `/${encodeURIComponent(argument)}`}`;
}

// The argument, once: it asks for something to be done on arrival, and not again at each redraw or reload.
export function takeArgument() {
  const { argument } = day;
  day.argument = "";
  if (argument) history.replaceState(null, "", `#${document.body.dataset.shown}/${day.name}`);
  return argument;
}

// One at a time, so that an older answer never replaces a newer one.
export function refresh(redraw = false) {
  return (refreshing = refreshing.catch(() => {}).then(() => load(redraw)));
}

async function load(redraw) {
  const name = day.name, status = await ask("GET", path("/status"));
  // On a day under way, the expected times change with the clock as well.
  const changed = redraw || status.revision !== day.view?.revision || clock(status.now) !== clock(day.status?.now);
  const view = changed ? await ask("GET", `/days/${name}`) : day.view;
  if (name !== day.name || !day.page) return;
  if (day.status?.solve?.outcome === null && status.solve?.outcome) say(status.solve.outcome);
  Object.assign(day, { status, view });
  if (changed) day.trips = new Map(view.trips.map((trip) => [trip.trip_id, trip]));
  day.page.tick?.();
  if (!changed) return;
  dispatchEvent(new Event("day-changed"));
  await day.page.show();
}

// Changes the day, and then shows it as it is, whatever came of the change. With `seen`, only if it is still at that revision.
export async function edit(method, rest, body, seen = "*") {
  try {
    const answer = await ask(method, path(rest), body, seen);
    if (answer?.summary) say(answer.summary);
    return answer;
  } finally {
    await refresh();
  }
}
