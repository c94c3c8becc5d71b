// After a no-show, the dispatcher decides whether the rider's return still runs.

import { nameAndPhone, pickupWindow, placeOf } from "../day/wording.js";
import { day, edit, refresh, tripPath } from "../shell/day.js";
import { button, list, make } from "../shell/dom.js";
import { choose } from "../shell/forms.js";

const REASON = "no-show earlier";
const inWords = (trip) => `${pickupWindow(trip)}, from ${placeOf(trip.pickup)} to ${placeOf(trip.dropoff)}`;
const question = (trip) => `Does ${nameAndPhone(trip)} still need the return?`;
// Keeping a trip changes nothing at the desk, so the tab remembers not to ask again.
const keptKey = (trip) => `kept ${day.name} ${trip.trip_id}`;
const keep = (trips) => trips.forEach((trip) => sessionStorage.setItem(keptKey(trip), "yes"));

// Resolves to the ids of the trips to cancel, or to null if the no-show is not to be reported after all.
export async function askAboutReturns(trips) {
  const answers = [[[], "Keep the return"], [trips.map((trip) => trip.trip_id), "Cancel the return"], [null, "Go back"]];
  const cancel = await choose(question(trips[0]), answers, list(trips.map(inWords)), "The rider may have got there some other way.");
  if (cancel?.length === 0) keep(trips);
  return cancel;
}

// A prompt for each open return of a no-show that was reported elsewhere, as by a driver.
export function returnPrompts() {
  const legs = new Set(day.view.trips.filter((trip) => trip.status === "no_show").flatMap((trip) => trip.later_legs));
  const open = [...legs].map((id) => day.trips.get(id)).filter((trip) => ["scheduled", "awaiting_call"].includes(trip.status));
  return open.filter((trip) => !sessionStorage.getItem(keptKey(trip))).map((trip) => make("div", { className: "caution row" },
    make("p", { className: "grow" }, make("b", {}, `No-show. ${question(trip)} `), inWords(trip)),
    button("Cancel the return", `Cancel the return of ${trip.name}`, () => edit("DELETE", `${tripPath("bookings", trip.trip_id)}?reason=${REASON}`)),
    button("Keep it", `Keep it: the return of ${trip.name}`, () => {
      keep([trip]);
      return refresh(true);
    })));
}
