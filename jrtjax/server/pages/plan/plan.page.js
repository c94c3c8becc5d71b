// Plan: solving, and the report's own timeline, map and manifests.

import { ask, download } from "../shell/api.js";
import { day, drawn, path, refresh } from "../shell/day.js";
import { action, element, fill, offer, span, table } from "../shell/dom.js";

export const page = { title: "Plan", order: 20, roles: ["scheduler", "viewer"], usesDay: true };

const money = (amount) => amount.toLocaleString(undefined, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
let charts;

// The totals are a running solve's, or else the schedule's.
export function tick() {
  const { view, status: { solve } } = day, running = solve?.outcome === null, progress = running && solve.progress;
  const { served, upper_bound, operating_cost, cost_lower_bound } = progress || view;
  const runs = view.runs.filter((run) => run.stops.length).length;
  const [name, figure, note] = operating_cost === null
    ? ["Runs", running ? "…" : runs, "in use"]
    : ["Cost", money(operating_cost), cost_lower_bound ? `at least ${money(cost_lower_bound)}` : ""];
  const count = `of ${view.trips.filter((trip) => !trip.awaits_call).length}`;
  const texts = { served, "trip-count": count, bound: upper_bound, "cost-name": name, cost: figure, "cost-note": note };
  for (const [id, text] of Object.entries(texts)) element(id).textContent = text;
  element("progress").value = progress ? 1 - progress.seconds_left / solve.seconds : 0;
  const [start, stop] = element("solve").querySelectorAll("button"), focused = [start, stop].includes(document.activeElement);
  [start.disabled, stop.disabled] = [running, !running];
  if (focused) (running ? stop : start).focus();
}

export async function show() {
  const { view } = day, waiting = view.trips.filter((trip) => !trip.run && !trip.awaits_call);
  const rows = waiting.map((trip) => [trip.trip_id, trip.rider_id, span(trip.pickup), trip.reason]);
  rows.push(...view.skipped.map((reason) => ["", "", "", reason]));
  const ifNone = view.trips.length ? "Nobody is left out." : "This day has no trips. Bring an export under Start, or book a rider.";
  fill(element("waiting").querySelector(".scroll"), table(["Trip", "Rider", "Pickup window", "Why"], rows, ifNone));
  const drawing = await drawn();
  charts = drawing.charts;
  element("shifts").hidden = element("routes").hidden = !charts.shifts.length;
  element("map").hidden = !charts.mapped;
  element("routes").classList.toggle("unmapped", !charts.mapped);
  // The report's template has escaped every user's text in it.
  element("manifests").innerHTML = drawing.manifests;
  offer(element("vehicle"), charts.shifts.map((shift) => [shift.name, shift.title]));
  if (charts.shifts.length) await choose(charts.shifts[element("vehicle").selectedIndex]);
}

function choose(chosen) {
  element("vehicle").selectedIndex = chosen.index;
  document.querySelectorAll(".manifest").forEach((manifest, index) => manifest.classList.toggle("chosen", index === chosen.index));
  const options = { chosen, onChoose: choose };
  return Promise.all([Charts.drawTimeline(element("timeline"), charts, options), charts.mapped && Charts.drawMap(element("map"), charts, options)]);
}

function print(which) {
  document.body.dataset.printing = which;
  window.print();
}

element("solve").onsubmit = action(async () => {
  await ask("POST", path("/solve"), { seconds: element("seconds").valueAsNumber });
  day.status.solve = { outcome: null };
  await refresh();
});
element("stop").onclick = action(() => ask("DELETE", path("/solve")).then(() => refresh()));
element("vehicle").onchange = ({ target }) => choose(charts.shifts[target.selectedIndex]);
element("print-one").onclick = () => print("chosen");
element("print-all").onclick = () => print("all");
for (const one of document.querySelectorAll("[data-file]")) {
  one.onclick = action(() => download(path(`/files/${one.dataset.file}`), `${day.name}-${one.dataset.file}`));
}
