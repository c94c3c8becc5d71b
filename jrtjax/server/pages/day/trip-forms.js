// Editing a trip's time, places and party, and cancelling it with a reason.

import { day, edit, tripPath } from "../shell/day.js";
import { action, fill, make, say } from "../shell/dom.js";
import { field, readTime } from "../shell/forms.js";
import { placeFields, readPlace } from "../shell/places.js";
import { offerList } from "./offers.js";
import { partyFields } from "./party.js";
import { pickupWindow, placeOf } from "./wording.js";

const TIME_KINDS = [["pickup_time", "a pickup"], ["appointment_time", "an appointment"]];
const REASONS = ["The rider cancelled", "The rider is ill or in hospital", "The appointment moved", "Weather", "The agency cancelled", "Booked by mistake"];
const row = (...children) => make("div", { className: "row" }, ...children);

// The day's places by name, so that a clinic need not be looked up twice.
export function knownPlaces() {
  const places = [...day.trips.values()].flatMap((trip) => [trip.pickup.place, trip.dropoff.place]);
  return new Map(places.filter((place) => place.key).map((place) => [place.key, place]));
}

// Only what the user has changed is sent, so that a colleague's change to another field stands.
export function editForm(trip, done) {
  const places = { pickup: field("From", { value: placeOf(trip.pickup) }), dropoff: field("To", { value: placeOf(trip.dropoff) }) };
  const time = field("New time", { className: "clock" }), kind = field("It is", { options: TIME_KINDS });
  const party = partyFields(), offers = make("div");
  party.set(trip);
  const partyBefore = JSON.stringify(party.read());
  for (const label of Object.values(places)) label.className = "grow";

  async function send(changes) {
    fill(offers);
    try {
      await edit("PATCH", tripPath("bookings", trip.trip_id), changes);
      done();
    } catch (error) {
      const { pickup_time, appointment_time, ...rest } = changes;
      if (error.offers?.length) fill(offers, offerList(error.offers, ([{ trip_id, ...window }]) => send({ ...rest, ...window })));
      throw error;
    }
  }

  async function save() {
    const changes = JSON.stringify(party.read()) === partyBefore ? {} : party.read();
    for (const [stop, { control }] of Object.entries(places)) {
      if (control.value !== placeOf(trip[stop])) Object.assign(changes, placeFields(stop, await readPlace(control, knownPlaces())));
    }
    if (time.control.value.trim()) changes[kind.control.value] = await readTime(time.control);
    await (Object.keys(changes).length ? send(changes) : done());
  }

  const submit = make("button", { className: "main" }, "Save the changes");
  return make("form", { className: "stack", onsubmit: action(save) }, row(time, kind), row(...Object.values(places)), row(...party.nodes), row(submit), offers);
}

export function cancelForm(trip, done) {
  const reason = field("Reason", { options: REASONS.map((text) => [text, text]) }), note = field("Note, if any", { maxLength: 120 });
  const later = trip.later_legs.map((id) => day.trips.get(id)).filter(Boolean).map((leg) => (
    field(`Also cancel the trip from ${placeOf(leg.pickup)}, ${pickupWindow(leg)}`, { type: "checkbox", value: leg.trip_id })
  ));
  note.className = "grow";

  async function cancel() {
    const why = [reason.control.value, note.control.value.trim()].filter(Boolean).join(": ");
    const ids = [trip.trip_id, ...later.filter(({ control }) => control.checked).map(({ control }) => control.value)];
    // The last leg goes first, so that a refusal never leaves a return without its way out.
    for (const id of ids.reverse()) await edit("DELETE", `${tripPath("bookings", id)}?reason=${encodeURIComponent(why)}`);
    say(`Cancelled ${ids.length > 1 ? `${ids.length} trips` : "the trip"} of ${trip.name}.`);
    done();
  }

  return make("form", { className: "stack", onsubmit: action(cancel) }, row(reason, note), ...later, row(make("button", { className: "main" }, "Cancel it")));
}
