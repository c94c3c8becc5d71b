// Book: a rider on the phone gets a promise, or other times.

import { partyFields } from "../day/party.js";
import { knownPlaces } from "../day/trip-forms.js";
import { nameAndPhone, pickupWindow, tripName, unbroken } from "../day/wording.js";
import { ask } from "../shell/api.js";
import { SAMPLE, day, edit, go, tripPath } from "../shell/day.js";
import { action, button, element, fill, make, say, table } from "../shell/dom.js";
import { capitalized, longDate } from "../shell/format.js";
import { field } from "../shell/forms.js";
import { book, listTimes, promiseInWords, showAnswer } from "./answers.js";
import { addLeg, forgetIds, readLegs, setLegs } from "./legs.js";
import { findRiders } from "./rider-finder.js";

export const page = { title: "Book", order: 10, roles: ["scheduler", "call-taker"], usesDay: true };

const WALKS_ALONE = { seats: 1, wheelchairs: 0, companions: 0 };
const date = element("book-date"), flexible = element("book-flexible"), party = partyFields();
const printedFields = () => [...element("book-printed").querySelectorAll("input")];
// The chosen rider's record, if there is one.
let rider = null, hasArrived = false;

export function show() {
  date.parentElement.hidden = date.disabled = day.name === SAMPLE;
  if (document.activeElement !== date && !date.disabled) date.value = day.name;
  if (!hasArrived && !document.activeElement.closest("#book-form, #day-tools")) element("book-rider").focus();
  hasArrived = true;
  listPlaces();
  if (printedFields().map(({ name }) => name).join() !== day.view.printed.join()) {
    fill(element("book-printed"), ...day.view.printed.map((name) => field(`${name}, for the manifest`, { name })));
  }
  showWaitingList();
}

export function hide() {
  hasArrived = false;
}

// The server knows a saved place by its label.
const places = () => new Map([...(rider?.places ?? []).map(({ label }) => [label, { key: label }]), ...[...knownPlaces()].filter(([name]) => !isSaved(name))]);
const isSaved = (name) => rider?.places.some(({ label }) => label === name);

function listPlaces() {
  const addresses = new Map(rider?.places.map(({ label, address }) => [label, address]));
  fill(element("book-places"), ...[...places().keys()].map((name) => new Option(addresses.get(name) ?? "", name)));
}

// `isChosen` is false while the user is still typing.
function takeRider(record, isChosen) {
  if (record || rider) {
    element("book-phone").value = record?.phone ?? "";
    party.set(record ? { ...record.party, seats: record.party.seats + record.party.companions, needs: needsOf(record) } : WALKS_ALONE);
    setLegs(record?.usual_trip.length ? record.usual_trip : [{}]);
  }
  rider = record;
  element("book-record").textContent = record ? recordInWords(record) : "";
  listPlaces();
  if (isChosen) (record && !date.disabled ? date : element("book-phone")).focus();
}

const needsOf = ({ needs, mobility_aid: aid }) => [...new Set([...needs, ...(aid === "stretcher" ? [aid] : [])])];

function recordInWords({ mobility_aid: aid, attendant, boarding_minutes: minutes, eligible_until: until, usual_trip: usual, notes }) {
  const facts = [aid === "none" ? "no mobility aid" : aid, attendant && "with an attendant", minutes && `${minutes} min to board`, until && `eligible until ${longDate(until)}`];
  return `${capitalized(facts.filter(Boolean).join(", "))}. ${notes && `${notes} `}${usual.length ? "The usual trip is filled in: Enter books it." : ""}`;
}

async function submit() {
  const name = element("book-rider").value.trim(), phone = element("book-phone").value.trim();
  const common = {
    ...Object.fromEntries(printedFields().filter(({ value }) => value).map(({ name: header, value }) => [header, value])),
    rider_id: rider?.rider_id ?? name, rider_name: name, rider_phone: phone, ...party.read(),
  };
  const trips = (await readLegs(places())).map((leg) => ({ ...common, ...leg }));
  const call = { date: date.disabled ? day.name : date.value, name, trips, record: rider, onPromise };
  await (flexible.value > 0 ? listTimes(call, Number(flexible.value)) : book(call));
}

function onPromise({ record, name, trips }) {
  forgetIds();
  const keep = async () => {
    await ask("PUT", `/riders/${encodeURIComponent(record.rider_id)}/usual-trip`, { trips });
    say(`This is now the usual trip of ${name}.`);
  };
  return [Object.assign(button("Next caller", null, nextCaller), { className: "main" }), record && button("Keep as the usual trip", null, keep)];
}

function showWaitingList() {
  const retry = async (trip) => {
    const { trips } = await edit("POST", `${tripPath("waiting-list", trip.trip_id)}/booking`);
    showAnswer([promiseInWords({ date: day.name, name: trip.name }, trips), make("p", {}, `Ring ${nameAndPhone(trip)} to say so.`)]);
  };
  const rows = day.view.waiting_list.map((trip) => [nameAndPhone(trip), unbroken(pickupWindow(trip)), [
    button("Try again", `Try again: ${tripName(trip)}`, () => retry(trip)),
    button("Remove", `Remove: ${tripName(trip)}`, () => edit("DELETE", tripPath("waiting-list", trip.trip_id))),
  ]]);
  element("book-waiting").hidden = !rows.length;
  fill(element("book-waiting").lastElementChild, table(["Rider", "Pickup", "Action"], rows));
}

function clear() {
  const kept = date.value;
  element("book-form").reset();
  date.value = kept;
  takeRider(null, false);
  party.set(WALKS_ALONE);
  setLegs([{}]);
  flexible.onchange();
  fill(element("book-answer"), make("p", {}, "A rider's trips are promised together, or not at all."));
}

function nextCaller() {
  clear();
  element("book-rider").focus();
}

element("book-party").append(...party.nodes);
findRiders(takeRider);
element("book-form").onsubmit = action(submit);
element("book-add-leg").onclick = () => addLeg().time.focus();
element("book-clear").onclick = nextCaller;
date.onchange = () => date.value >= "1900" && go("book", date.value);
flexible.onchange = () => (element("book-submit").textContent = flexible.value > 0 ? "List the best times" : "Book the trips");
clear();
