// Turning typed text into a place: coordinates, or an address that the desk finds or a person decides.

import { ask } from "./api.js";
import { action, element, make, showDialog } from "./dom.js";
import { desk } from "./day.js";
import { display, placeName } from "./format.js";
import { invalid } from "./forms.js";

const POINT = /^\s*\(?(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\)?\s*$/;
// What this tab's user has decided, for a service with no address book to keep it in.
const decided = new Map();

export function pointIn(text) {
  const [, lat, lon] = text.match(POINT) ?? [];
  return lat && Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? { key: "", lat: +lat, lon: +lon } : null;
}

// Resolves to { key, lat, lon }. `known` maps names to places that need no search.
export async function readPlace(input, known = new Map()) {
  const text = input.value.trim();
  if (!text) throw invalid(input, "Give an address, or a latitude and a longitude.");
  let place = pointIn(text) ?? known.get(text) ?? decided.get(text);
  if (place) return place;
  if (!desk.has_service) throw invalid(input, "Write a latitude and a longitude, like 35.0456, -85.3097.");
  const found = await ask("POST", "/addresses/search", { text });
  place = found.place ?? (await decidePlace(found));
  if (!place) throw invalid(input, `"${text}" has no place yet.`);
  decided.set((input.value = placeName(place)), place);
  return place;
}

// Asks where an address is, and keeps the answer in the address book. Resolves to the place, or to null.
export function decidePlace({ address, suggestions }) {
  const dialog = element("place-dialog"), point = element("place-point");
  let chosen = null;
  const take = async ({ key, lat, lon }) => {
    if (display.has_address_book) await ask("POST", "/addresses", { address, lat, lon });
    // A neighbouring house may stand in for the position, but the driver needs the number that the rider gave.
    const sameNumbers = key && (address.text.match(/\d+/g) ?? []).every((number) => key.match(/\d+/g)?.includes(number));
    chosen = { key: sameNumbers ? key : address.text, lat, lon };
    dialog.close();
  };
  element("place-title").textContent = `Where is "${[address.text, address.city].filter(Boolean).join(", ")}"?`;
  element("place-note").textContent = suggestions.length ? "The desk is not sure. Is it one of these?" : "The desk does not know it.";
  element("place-suggestions").replaceChildren(...suggestions.map((one) => make("button", { onclick: action(() => take(one)) }, one.key)));
  point.form.reset();
  point.form.onsubmit = action(() => {
    if (!pointIn(point.value)) throw invalid(point, "Write two numbers, like 35.0456, -85.3097.");
    return take(pointIn(point.value));
  });
  showDialog(dialog);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(chosen), { once: true }));
}

// A place as the fields of a booking's row. `stop` is "pickup" or "dropoff".
export function placeFields(stop, { key, lat, lon }) {
  return { ...((lat || lon) && { [`${stop}_lat`]: lat, [`${stop}_lon`]: lon }), ...(key && { [`${stop}_place`]: key }) };
}
