// Plan: solving the day, and publishing its manifests.

import { tripLink } from "../day/trip-dialog.js";
import { AT_RISK, pickupWindow, riskMark, stopKind, unbroken } from "../day/wording.js";
import { ask, download } from "../shell/api.js";
import { TAXI, day, edit, path, refresh, runName, takeArgument } from "../shell/day.js";
import { action, complain, element, fill, table } from "../shell/dom.js";
import { clock, counted, longDate, moment, money } from "../shell/format.js";
import { confirmed } from "../shell/forms.js";
import { draw } from "./drawing.js";

export const page = { title: "Plan", order: 20, roles: ["scheduler", "viewer"], usesDay: true };

const MOST_RISKS = 20;
const notServed = () => day.view.trips.filter((trip) => ["unplanned", "unserved"].includes(trip.status));
const runsInUse = () => day.view.runs.filter((run) => run.stops.length);

// The totals are a running solve's, or else the schedule's.
export function tick() {
  const { view, status: { solve } } = day, running = solve?.outcome === null, progress = running && solve.progress;
  const { served, upper_bound: bound, operating_cost: cost, cost_lower_bound: leastCost } = progress || view;
  const booked = view.served + notServed().length, taxis = view.trips.filter((trip) => trip.run === TAXI).length;
  const texts = {
    served, booked: `of ${booked}`,
    bound: served >= booked ? "" : served >= bound ? "No schedule can serve more." : bound < booked ? `No schedule can serve more than ${bound}.` : "",
    runs: running ? "…" : runsInUse().length, taxis: taxis && !running ? `and ${counted(taxis, "trip")} by taxi` : "",
    cost: money(cost ?? 0), "least-cost": leastCost ? `No schedule that serves as many costs less than ${money(leastCost)}.` : "",
    advice: advice(view),
  };
  for (const [name, text] of Object.entries(texts)) element(`plan-${name}`).textContent = text;
  element("plan-costs").hidden = cost === null;
  Object.assign(element("plan-progress"), { hidden: !running, value: progress ? 1 - progress.seconds_left / solve.seconds : 0 });
  const [start, stop] = [element("plan-solve"), element("plan-stop")], focused = [start, stop].includes(document.activeElement);
  [start.disabled, stop.disabled] = [running || !booked, !running];
  element("plan-publish").disabled = running || view.published || !view.served;
  if (focused) (running ? stop : start).focus();
}

function advice({ unplanned, published, publication }) {
  if (unplanned) return `${counted(unplanned, "imported trip is", "imported trips are")} not planned yet: press Solve.`;
  if (published) return `Published${publication?.at ? ` ${moment(publication.at)}` : ""}. Pull-outs stay as they are, and trips change run only to make room.`;
  return "Publish when the manifests go out. Until then, trips may change run.";
}

export function show() {
  const { view } = day, rows = notServed().map((trip) => [tripLink(trip), unbroken(pickupWindow(trip)), trip.reason]);
  rows.push(...view.skipped.map((reason) => ["", "", reason]));
  const ifNone = view.trips.length ? "Nobody is left out." : "This day has no trips. Import an export, or book a rider.";
  fill(element("plan-unserved").lastElementChild, table(["Rider", "Pickup window", "Why"], rows, ifNone));
  const stops = view.runs.flatMap((run) => run.stops.map((stop) => ({ ...stop, run: run.name })));
  const risks = stops.filter((stop) => !stop.made && stop.late_chance >= AT_RISK).sort((a, b) => b.late_chance - a.late_chance);
  showRisks(risks.slice(0, MOST_RISKS));
  // Not awaited, so that a large drawing does not hold up the totals and the buttons.
  draw(takeArgument(), risks).catch((error) => complain(error.message));
}

function showRisks(stops) {
  const rows = stops.map((stop) => [
    tripLink(day.trips.get(stop.trip_id), stopKind(stop.kind)), stopKind(stop.kind), runName(stop.run), clock(stop.time), clock(stop.latest), riskMark(stop),
  ]);
  element("plan-risks").hidden = !rows.length;
  fill(element("plan-risks").lastElementChild, table(["Rider", "Stop", "Run", "Planned", "Window closes", "Risk"], rows));
}

async function publish() {
  const left = notServed().length;
  const effect = "From then on no pull-out moves, and a booking moves at most three other trips to another run. The desk lists the runs to reprint and the riders to ring.";
  const question = `Publish ${counted(runsInUse().length, "run")} for ${longDate(day.name)}?`;
  if (await confirmed(question, "Publish the day", effect, left > 0 && `${counted(left, "trip is", "trips are")} not served.`)) await edit("POST", "/publish");
}

element("plan-form").onsubmit = action(async () => {
  await ask("POST", path("/solve"), { seconds: element("plan-seconds").valueAsNumber });
  day.status.solve = { outcome: null };
  await refresh();
});
element("plan-stop").onclick = action(() => ask("DELETE", path("/solve")).then(() => refresh()));
element("plan-publish").onclick = action(publish);
for (const one of document.querySelectorAll("#routes [data-file]")) {
  one.onclick = action(() => download(path(`/files/${one.dataset.file}`), `${day.name}-${one.dataset.file}`));
}
