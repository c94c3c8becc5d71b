// The trips of a booking: one fieldset for each leg.

import { element } from "../shell/dom.js";
import { clock } from "../shell/format.js";
import { readTime } from "../shell/forms.js";
import { placeFields, readPlace } from "../shell/places.js";

const container = element("book-legs");
const legs = () => [...container.children];

// With no `values` it is the way back from the last leg. Returns the new leg's controls.
export function addLeg(values) {
  const last = legs().at(-1)?.elements, leg = element("book-leg").content.firstElementChild.cloneNode(true), fields = leg.elements;
  const { pickup = "", dropoff = "", kind = "pickup_time", time = "" } = values ?? { pickup: last?.dropoff.value, dropoff: last?.pickup.value };
  for (const [name, value] of Object.entries({ pickup, dropoff, kind, time: clock(time) })) fields[name].value = value;
  fields.kind.onchange = () => (fields.time.disabled = fields.kind.value === "will_call");
  fields.kind.onchange();
  fields.remove.style.visibility = last ? "" : "hidden";
  fields.remove.onclick = () => {
    leg.remove();
    numberLegs();
    element("book-add-leg").focus();
  };
  container.append(leg);
  numberLegs();
  return fields;
}

export function setLegs(list) {
  container.replaceChildren();
  for (const values of list) addLeg(values);
}

function numberLegs() {
  legs().forEach((leg, index) => (leg.querySelector("legend").textContent = `Trip ${index + 1}`));
}

// A leg keeps its id until it is promised, so that asking again after a lost answer books nothing twice.
export function forgetIds() {
  for (const leg of legs()) delete leg.dataset.id;
}

const newId = () => [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[byte % 32]).join("");

// Each leg's id, places and time as the fields of a row. It asks about any time or address that is in doubt.
export async function readLegs(knownPlaces) {
  const rows = [];
  for (const { elements: fields, dataset } of legs()) {
    const row = { trip_id: (dataset.id ??= `T${newId()}`) };
    for (const stop of ["pickup", "dropoff"]) Object.assign(row, placeFields(stop, await readPlace(fields[stop], knownPlaces)));
    rows.push({ ...row, [fields.kind.value]: fields.kind.value === "will_call" ? "yes" : await readTime(fields.time) });
  }
  return rows;
}
