// Change: one trip at a time, and the history.

import { ask } from "../shell/api.js";
import { day, edit, path } from "../shell/day.js";
import { TAXI, action, button, element, fill, focusOn, list, make, minute, offer, say, showDialog, span, table } from "../shell/dom.js";

export const page = { title: "Change", order: 30, roles: ["scheduler", "call-taker", "viewer"], usesDay: true };

const MOST_SHOWN = 300, HISTORY_STEP = 50, LONGEST_HISTORY = 1000;
const dialog = element("trip-dialog");
// The dialog's trip, and the revision that it shows. It does not follow other people's changes.
let trip, seen, historyCount = HISTORY_STEP;

const standing = (one) => (one.run === TAXI ? "Taxi" : one.run ? `Run ${one.run}` : one.awaits_call ? "Will call" : "Not served");
const place = ({ key, lat, lon }) => key || `${lat}, ${lon}`;

export async function show() {
  listTrips();
  const entries = await ask("GET", path(`/history?count=${historyCount}`));
  element("older").hidden = entries.length < historyCount || historyCount === LONGEST_HISTORY;
  element("history").replaceChildren(...entries.map(({ at, summary, details }) => {
    const what = details.length ? make("details", {}, make("summary", {}, summary), list(details)) : summary;
    return make("li", {}, make("time", { dateTime: at }, new Date(at).toLocaleString()), what);
  }));
}

function listTrips() {
  const wanted = element("filter").value.trim().toLowerCase();
  const times = new Map(day.view.runs.flatMap((run) => run.stops).map((stop) => [stop.kind + stop.trip_id, minute(stop.time)]));
  const found = day.view.trips.filter((one) => [one.trip_id, one.rider_id, standing(one)].some((text) => text.toLowerCase().includes(wanted)));
  found.sort((a, b) => a.pickup.earliest.localeCompare(b.pickup.earliest));
  const rows = found.slice(0, MOST_SHOWN).map((one) => [
    one.trip_id, one.rider_id, one.awaits_call ? "" : span(one.pickup), standing(one),
    times.get(`pickup${one.trip_id}`), times.get(`dropoff${one.trip_id}`),
    ["promised", "locked"].filter((mark) => one[mark]).map((mark) => make("span", { className: "mark" }, mark)),
    button("Change", `Change ${one.trip_id}`, () => open(one.trip_id)),
  ]);
  element("shown-count").textContent = rows.length < day.view.trips.length ? `${rows.length} of ${day.view.trips.length} shown` : "";
  const headings = ["Trip", "Rider", "Pickup window", "Carried by", "Pickup", "Drop-off", "Held", "Action"];
  fill(element("trips"), table(headings, rows, "No trips."));
}

function open(name) {
  const { view } = day;
  [trip, seen] = [view.trips.find((one) => one.trip_id === name), view.revision];
  if (!trip) return dialog.close();
  element("trip-title").textContent = `Trip ${name}: ${standing(trip)}`;
  element("trip-facts").textContent = `From ${place(trip.pickup.place)}, ${span(trip.pickup)}, to ${place(trip.dropoff.place)}, `
    + `${span(trip.dropoff)}. Seats: ${trip.seats}. Wheelchairs: ${trip.wheelchairs}. ${trip.reason && `Not served: ${trip.reason}.`}`;
  const others = view.runs.filter((run) => run.in_service && run.name !== trip.run);
  offer(element("target"), others.map((run) => [run.name, run.stops.length ? run.name : `${run.name}, a spare ${run.vehicle_type}`]));
  element("move").hidden = !others.length;
  element("lock").textContent = trip.locked ? "Unlock" : "Lock where it is";
  element("lock").hidden = !trip.run;
  element("taxi").hidden = !view.has_taxis || trip.run === TAXI;
  if (!dialog.open) showDialog(dialog);
}

async function change(method, kind, body) {
  try {
    await edit(method, `/${kind}/${encodeURIComponent(trip.trip_id)}`, body, seen);
    dialog.close();
  } catch (error) {
    if (error.status === 412) open(trip.trip_id);
    throw error;
  }
}

dialog.onclose = () => focusOn(element("trips"), `Change ${trip?.trip_id}`);
element("filter").oninput = listTrips;
element("move").onsubmit = action(() => change("PUT", "places", { run: element("target").value }));
element("lock").onclick = action(() => (trip.locked ? change("DELETE", "places") : change("PUT", "places", { run: trip.run })));
element("taxi").onclick = action(() => change("PUT", "places", { run: TAXI }));
element("cancel-trip").onclick = action(() => change("DELETE", "bookings").then(() => say(`Cancelled ${trip.trip_id}`)));
element("older").onclick = action(() => {
  historyCount = Math.min(LONGEST_HISTORY, historyCount + HISTORY_STEP);
  return show();
});
