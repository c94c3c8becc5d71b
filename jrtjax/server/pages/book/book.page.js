// Book: a rider on the phone gets a promise, or other times.

import { ask } from "../shell/api.js";
import { day, path, refresh } from "../shell/day.js";
import { TAXI, action, button, element, make, minute, span } from "../shell/dom.js";

export const page = { title: "Book", order: 10, roles: ["scheduler", "call-taker"], usesDay: true };

const POINT = /^\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*$/;
const legs = () => [...element("legs").children];
const printedFields = () => [...element("printed").querySelectorAll("input")];
const named = ({ key, lat, lon }) => key || `${lat}, ${lon}`;
// The day's places by their names, so that a clinic need not be typed twice.
let places = new Map();

export function show() {
  const ends = day.view.trips.flatMap((trip) => [trip.pickup.place, trip.dropoff.place]);
  places = new Map(ends.filter((place) => place.key).map((place) => [place.key, place]));
  const rider = element("rider").value.trim(), own = day.view.trips.filter((trip) => trip.rider_id === rider);
  const names = new Set([...own.flatMap((trip) => [named(trip.pickup.place), named(trip.dropoff.place)]), ...places.keys()]);
  element("places").replaceChildren(...[...names].map((name) => new Option(name)));
  if (printedFields().map((field) => field.name).join() !== day.view.printed.join()) {
    element("printed").replaceChildren(...day.view.printed.map((name) => make("label", {}, name, make("input", { name, autocomplete: "off" }))));
  }
}

function addLeg() {
  const last = legs().at(-1)?.elements, leg = element("leg").content.firstElementChild.cloneNode(true), fields = leg.elements;
  if (last) [fields.pickup.value, fields.dropoff.value] = [last.dropoff.value, last.pickup.value];
  fields.kind.onchange = () => (fields.time.disabled = fields.kind.value === "will_call");
  fields.remove.hidden = !last;
  fields.remove.onclick = () => {
    leg.remove();
    numberLegs();
    element("add-leg").focus();
  };
  element("legs").append(leg);
  numberLegs();
  return fields;
}

function numberLegs() {
  legs().forEach((leg, index) => (leg.querySelector("legend").textContent = `Trip ${index + 1}`));
}

function placeColumns(stop, text) {
  const [, lat, lon] = text.match(POINT) ?? [], known = places.get(text);
  if (lat) return { [`${stop}_lat`]: lat, [`${stop}_lon`]: lon };
  if (known?.lat) return { [`${stop}_lat`]: known.lat, [`${stop}_lon`]: known.lon, [`${stop}_place`]: text };
  return { [`${stop}_place`]: text };
}

// An id that the desk makes stays in its field, so that asking again after a lost answer books nothing twice.
function rows() {
  const rider = element("rider").value.trim(), taken = new Set(day.view.trips.map((trip) => trip.trip_id));
  for (const leg of legs()) taken.add(leg.elements.trip_id.value);
  return legs().map(({ elements: { pickup, dropoff, kind, time, trip_id } }) => {
    for (let number = 1; !trip_id.value; number++) if (!taken.has(`${rider}-${number}`)) trip_id.value = `${rider}-${number}`;
    taken.add(trip_id.value);
    return {
      ...Object.fromEntries(printedFields().map(({ name, value }) => [name, value])),
      trip_id: trip_id.value, rider_id: rider, seats: element("seats").value, wheelchairs: element("wheelchairs").value,
      ...placeColumns("pickup", pickup.value), ...placeColumns("dropoff", dropoff.value),
      [kind.value]: kind.value === "will_call" ? "yes" : time.value,
    };
  });
}

async function book(trips) {
  const answer = element("answer");
  answer.replaceChildren(make("p", {}, "Looking for room…"));
  try {
    answer.replaceChildren(...(await ask("POST", path("/bookings"), { trips })).trips.map(promiseLine));
  } catch (error) {
    const offers = (error.offers ?? []).map((one) => offerLine(one, trips));
    const text = offers.length ? "There is no room at that time. These times fit:" : error.message;
    answer.replaceChildren(make("p", { className: "refusal" }, text), ...offers);
  }
  answer.focus();
  await refresh();
}

function promiseLine(trip) {
  const window = span({ earliest: trip.pickup_earliest, latest: trip.pickup_latest });
  const text = trip.run
    ? `Promised ${trip.trip_id}: pickup ${window}, there by ${minute(trip.dropoff_latest)}.\n`
      + (trip.run === TAXI ? "Planned for a taxi." : `Planned for ${minute(trip.pickup)}, on run ${trip.run}.`)
    : `Noted ${trip.trip_id}. It gets a time when the rider rings.`;
  return make("p", { className: "promise" }, text);
}

function offerLine({ moves, windows }, trips) {
  const lines = windows.map((window, index) => {
    const minutes = Math.round(moves[index].seconds / 60);
    const change = minutes ? `${Math.abs(minutes)} min ${minutes > 0 ? "later" : "earlier"}` : "as asked";
    return `${window.trip_id}: pickup ${span({ earliest: window.pickup_earliest, latest: window.pickup_latest })} (${change})`;
  });
  const moved = trips.map((trip) => ({ ...trip, ...windows.find((window) => window.trip_id === trip.trip_id) }));
  const take = button("Book these times", `Book these times: ${lines.join("; ")}`, () => book(moved));
  return make("div", {}, ...lines.map((line) => make("p", { className: "offer" }, line)), take);
}

function nextCaller() {
  element("booking").reset();
  element("legs").replaceChildren();
  element("answer").replaceChildren(make("p", {}, "A rider's trips are promised together, or not at all."));
  addLeg();
}

element("booking").onsubmit = action(() => book(rows()));
element("add-leg").onclick = () => addLeg().time.focus();
element("rider").onchange = show;
element("wheelchairs").onchange = ({ target }) => (element("seats").value = target.valueAsNumber ? 0 : 1);
element("next-caller").onclick = () => {
  nextCaller();
  element("rider").focus();
};
nextCaller();
