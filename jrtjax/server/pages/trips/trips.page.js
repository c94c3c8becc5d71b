// Trips: the day's bookings, its denials and cancellations, and its history.

import { tripLink } from "../day/trip-dialog.js";
import { nameAndPhone, pickupWindow, placeOf, standing, unbroken } from "../day/wording.js";
import { ask } from "../shell/api.js";
import { day, path } from "../shell/day.js";
import { action, element, fill, list, make, mark, table } from "../shell/dom.js";
import { clock, counted, moment, seconds } from "../shell/format.js";

export const page = { title: "Trips", order: 30, roles: ["scheduler", "call-taker", "viewer"], usesDay: true };

const MOST_SHOWN = 300, HISTORY_STEP = 50, LONGEST_HISTORY = 1000;
let historyCount = HISTORY_STEP;

export async function show() {
  listTrips();
  const closed = (entries, what) => entries.map((one) => [nameAndPhone(one), what, one.reason]);
  const rows = [...closed(day.view.denials, "Denied"), ...closed(day.view.cancellations, "Cancelled")];
  fill(element("trips-closed"), table(["Rider", "What", "Reason"], rows, "None on this day."));
  await listHistory();
}

function listTrips() {
  const wanted = element("trips-filter").value.trim().toLowerCase(), all = day.view?.trips ?? [];
  const texts = (trip) => [trip.name, trip.phone, trip.trip_id, trip.rider_id, standing(trip), placeOf(trip.pickup), placeOf(trip.dropoff)];
  const found = all.filter((trip) => texts(trip).some((text) => text?.toLowerCase().includes(wanted)));
  found.sort((a, b) => a.awaits_call - b.awaits_call || seconds(a.pickup.earliest) - seconds(b.pickup.earliest));
  const rows = found.slice(0, MOST_SHOWN).map((trip) => [
    [tripLink(trip), trip.wheelchairs > 0 && mark("wheelchair")], unbroken(pickupWindow(trip)), placeOf(trip.pickup), placeOf(trip.dropoff),
    [standing(trip), trip.locked && mark("locked")], unbroken(clock(trip.pickup.time)), unbroken(clock(trip.dropoff.time)),
  ]);
  element("trips-count").textContent = rows.length < all.length ? `${rows.length} of ${all.length} shown` : counted(all.length, "trip");
  fill(element("trips-list"), table(["Rider", "Pickup window", "From", "To", "Carried by", "Pickup", "Drop-off"], rows, "No trips."));
}

async function listHistory() {
  const entries = await ask("GET", path(`/history?count=${historyCount}`)), history = element("trips-history");
  const opened = new Set([...history.querySelectorAll("details[open]")].map((one) => one.name));
  element("trips-older").hidden = entries.length < historyCount || historyCount === LONGEST_HISTORY;
  fill(history, ...entries.map(({ revision, at, author, summary, details }) => {
    const name = `${day.name} ${revision}`;
    const what = details.length ? make("details", { name, open: opened.has(name) }, make("summary", {}, summary), list(details)) : summary;
    return make("li", {}, make("p", { className: "quiet" }, [moment(at), author].filter(Boolean).join(", ")), what);
  }));
}

element("trips-filter").oninput = listTrips;
element("trips-older").onclick = action(() => {
  historyCount = Math.min(LONGEST_HISTORY, historyCount + HISTORY_STEP);
  return listHistory();
});
