// "Where is my ride?": the answer appears as a name, a phone number or a street is typed.

import { ask } from "../shell/api.js";
import { day, path } from "../shell/day.js";
import { button, complain, element, fill, make } from "../shell/dom.js";
import { openTrip } from "./trip-dialog.js";
import { nameAndPhone, placeOf, tripName } from "./wording.js";

const MOST_SHOWN = 8, input = element("ride-search"), results = element("rides-found");

async function search() {
  const text = input.value.trim();
  const trips = text && day.page ? (await ask("GET", path(`/search?q=${encodeURIComponent(text)}`))).trips : null;
  if (text !== input.value.trim()) return;
  const note = trips && (trips.length ? trips.length > MOST_SHOWN && "There are more. Type more of it." : "No trip on this day matches.");
  fill(results, ...(trips ?? []).slice(0, MOST_SHOWN).map(found), note && make("p", { className: "quiet" }, note));
}

function found(trip) {
  const words = make("div", { className: "grow" },
    make("b", {}, nameAndPhone(trip)), make("p", {}, trip.whereabouts),
    make("p", { className: "quiet" }, `${placeOf(trip.pickup)} to ${placeOf(trip.dropoff)}`));
  return make("div", { className: "row" }, words, button("Open", `Open the found trip of ${tripName(trip)}`, () => openTrip(trip)));
}

function clear() {
  input.value = "";
  fill(results);
}

input.oninput = () => search().catch((error) => complain(error.message));
addEventListener("day-changed", input.oninput);
addEventListener("hashchange", clear);
element("ride-finder").addEventListener("keydown", ({ key }) => key === "Escape" && clear());
document.addEventListener("pointerdown", ({ target }) => target.closest("#ride-finder, dialog") || clear());
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || !day.page || event.target.closest("input, select, textarea, dialog")) return;
  event.preventDefault();
  input.focus();
});
