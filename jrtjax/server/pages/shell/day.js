// The chosen day as the desk last gave it, and the page that shows it.

import { ask } from "./api.js";
import { element, list, make, say } from "./dom.js";

export const SAMPLE = "sample";
export const day = { name: "", view: null, status: null, page: null, argument: "" };
export const path = (rest = "") => `/days/${day.name}${rest}`;
let refreshing = Promise.resolve(), drawing = null, chartScripts;

export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

// The page finds `argument`, such as a rider's id, in `day.argument`.
export function go(page, name = day.name, argument = "") {
  location.hash = `${page}/${name}${argument && `/${encodeURIComponent(argument)}`}`;
}

// One at a time, so that an older answer never replaces a newer one.
export function refresh(redraw = false) {
  return (refreshing = refreshing.catch(() => {}).then(() => load(redraw)));
}

async function load(redraw) {
  const name = day.name, status = await ask("GET", path("/status"));
  const changed = status.revision !== day.view?.revision;
  const view = changed ? await ask("GET", `/days/${name}`) : day.view;
  if (name !== day.name || !day.page) return;
  if (day.status?.solve?.outcome === null && status.solve?.outcome) say(status.solve.outcome);
  Object.assign(day, { status, view });
  day.page.tick?.();
  if (changed || redraw) {
    showStanding(view);
    await day.page.show();
  }
}

export function showStanding(view) {
  const undo = element("undo"), faults = element("faults"), count = view?.faults.length;
  undo.disabled = !view?.undo;
  undo.title = undo.ariaLabel = view?.undo ? `Undo: ${view.undo}` : "Undo";
  faults.hidden = !count;
  faults.firstChild.textContent = count === 1 ? "A rule is broken" : `${count} rules are broken`;
  faults.lastChild.replaceWith(list(view?.faults ?? []));
}

// A change made on the view of revision `seen`. Whatever comes of it, the page then shows the day as it is.
export async function edit(method, rest, body, seen = day.view.revision) {
  try {
    const answer = await ask(method, path(rest), body, seen);
    if (answer?.summary) say(answer.summary);
  } finally {
    await refresh();
  }
}

// What the report's charts and manifests are made from.
export async function drawn() {
  // Plotly is five megabytes, so only the pages that draw load it.
  await (chartScripts ??= Promise.all(["plotly.js", "charts.js"].map((name) => new Promise((onload, onerror) => {
    document.head.append(make("script", { src: `/pages/${name}`, async: false, onload, onerror }));
  }))));
  if (drawing?.name !== day.name || drawing.revision < day.view.revision || !day.view.revision) {
    const name = day.name, { revision, charts, manifests } = await ask("GET", path("/drawing"));
    drawing = { name, revision, manifests, charts: Charts.readDay(charts) };
  }
  return drawing;
}
