// A standing order's rows of bookings, as trips in a form and back.

import { placeName } from "../shell/format.js";
import { invalid, readTime } from "../shell/forms.js";
import { placeFields, readPlace } from "../shell/places.js";
import { legFields, rowEditor } from "./parts.js";

const TIMES = ["pickup_time", "appointment_time", "will_call", "pickup_earliest", "pickup_latest", "dropoff_earliest", "dropoff_latest"];
const PLACE_PARTS = ["lat", "lon", "place", "address", "city", "postcode"];
const without = (row, names) => Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name)));

function legOf(row) {
  const place = (stop) => placeName({ key: row[`${stop}_place`] ?? row[`${stop}_address`], lat: +row[`${stop}_lat`], lon: +row[`${stop}_lon`] });
  const kind = ["will_call", "appointment_time"].find((name) => row[name]) ?? "pickup_time";
  const time = String((kind === "will_call" ? "" : row[kind]) ?? row.pickup_earliest ?? "");
  return { pickup: place("pickup"), dropoff: place("dropoff"), kind, time, row };
}

export const rowOfUsualLeg = ({ pickup, dropoff, kind, time }) => (
  { pickup_place: pickup, dropoff_place: dropoff, [kind]: kind === "will_call" ? "yes" : time }
);

// What the form does not show, such as windows that a program sent, is kept unless its place or time is changed.
export function tripsEditor(rows) {
  const editor = rowEditor("Trip", (leg, before) => {
    const fields = legFields(leg, before, "orders-places");
    for (const control of fields.map((labelled) => labelled.lastChild)) control.stored = leg.row && { row: leg.row, value: control.value };
    return fields;
  }).set(rows.map(legOf));
  const read = (riderId, savedPlaces) => editor.read(async (fields) => {
    const changed = (name) => fields[name].value !== fields[name].stored?.value;
    let row = { ...fields.pickup.stored?.row, rider_id: riderId };
    for (const stop of ["pickup", "dropoff"].filter(changed)) {
      const saved = savedPlaces.some(({ label }) => label.toLowerCase() === fields[stop].value.trim().toLowerCase());
      const place = saved ? { key: fields[stop].value.trim() } : await readPlace(fields[stop]);
      row = { ...without(row, PLACE_PARTS.map((part) => `${stop}_${part}`)), ...placeFields(stop, place) };
    }
    if (fields.kind.value !== "will_call" && !fields.time.value.trim()) throw invalid(fields.time, "Give the trip a time.");
    if (!changed("kind") && !changed("time")) return row;
    return { ...without(row, TIMES), [fields.kind.value]: fields.kind.value === "will_call" ? "yes" : await readTime(fields.time) };
  });
  return { node: editor.node, read };
}
