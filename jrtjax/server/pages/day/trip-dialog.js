// One trip, and what can be done with it. It opens from any list of trips, and from the search.

import { day, edit, tripPath } from "../shell/day.js";
import { action, button, element, fill, focusOn, make, showDialog } from "../shell/dom.js";
import { clock, span } from "../shell/format.js";
import { cancelForm, editForm } from "./trip-forms.js";
import { moveOptions } from "./trip-moves.js";
import { nameAndPhone, partyInWords, placeOf, standing, tripName } from "./wording.js";

const dialog = element("trip-dialog"), panel = element("trip-panel");
let trip, opener;

// The rider's name, as a button that opens the trip. `where` tells it from other buttons for the same trip.
export function tripLink(one, where = "") {
  return Object.assign(button(one.name, `${tripName(one)}${where && `, ${where}`}`, () => openTrip(one)), { className: "link" });
}

export function openTrip(chosen) {
  [trip, opener] = [chosen, document.activeElement.ariaLabel];
  fill(panel);
  describe();
  showDialog(dialog);
}

function describe() {
  const end = (stop) => [placeOf(stop), !trip.awaits_call && span(stop.earliest, stop.latest), stop.time && `planned for ${clock(stop.time)}`].filter(Boolean).join(" · ");
  const facts = [
    ["From", end(trip.pickup)], ["To", end(trip.dropoff)], ["Party", partyInWords(trip)],
    ["Carried by", `${standing(trip)}${trip.locked ? ", locked" : ""}`], ...Object.entries(trip.printed), ["Trip id", trip.trip_id],
  ];
  element("trip-title").textContent = nameAndPhone(trip);
  element("trip-whereabouts").textContent = trip.whereabouts;
  fill(element("trip-facts"), ...facts.flatMap(([name, text]) => [make("dt", {}, name), make("dd", {}, text)]));
  element("trip-actions").hidden = ["aboard", "done", "no_show", "cancelled"].includes(trip.status);
  element("trip-move").hidden = trip.awaits_call || trip.status === "waiting_list";
  element("trip-edit").hidden = trip.status === "waiting_list";
  element("trip-lock").hidden = !trip.run;
  element("trip-lock").textContent = trip.locked ? "Unlock" : "Lock where it is";
}

const showPanel = (build) => action(async () => {
  fill(panel, await build(trip, () => dialog.close()));
  panel.querySelector("input, select, button")?.focus();
});

element("trip-move").onclick = showPanel(moveOptions);
element("trip-edit").onclick = showPanel(editForm);
element("trip-cancel").onclick = showPanel(cancelForm);
element("trip-lock").onclick = action(() => (
  trip.locked ? edit("DELETE", tripPath("places", trip.trip_id)) : edit("PUT", tripPath("places", trip.trip_id), { run: trip.run }, day.view.revision)
));
// The list that opened the dialog may have been redrawn since.
dialog.onclose = () => opener && focusOn(document.querySelector("main"), opener);
addEventListener("day-changed", () => {
  if (!dialog.open) return;
  trip = day.trips.get(trip.trip_id) ?? trip;
  describe();
});
