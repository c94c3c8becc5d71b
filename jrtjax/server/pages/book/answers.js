// The desk's answer to a caller: a promise to read back, other times, or what to do about a refusal.

import { offerList } from "../day/offers.js";
import { partyInWords } from "../day/wording.js";
import { ask } from "../shell/api.js";
import { TAXI, go, refresh, runName } from "../shell/day.js";
import { button, element, fill, make } from "../shell/dom.js";
import { clock, longDate, span } from "../shell/format.js";
import { hasRole } from "../shell/user.js";

const panel = element("book-answer");
const refusal = (text) => make("p", { className: "refusal" }, text);
const row = (...children) => make("div", { className: "row" }, ...children);

// The focus goes to the first button only where pressing Enter again would do no harm.
export function showAnswer(parts, focusButton = false) {
  fill(panel, ...parts);
  ((focusButton && panel.querySelector("button")) || panel).focus();
}

// A `call` is { date, name, trips: rows, onPromise }. `onPromise` gives the buttons to show under a promise.
export async function book(call, options = {}) {
  fill(panel, make("p", {}, "Looking for room…"));
  try {
    const promise = await ask("POST", `/days/${call.date}/bookings`, { trips: call.trips, ...options });
    showAnswer([promiseInWords(call, promise.trips), row(...call.onPromise(call))], true);
  } catch (error) {
    showRefusal(call, error, (changed, more) => book(changed, { ...options, ...more }));
  }
  await refresh();
}

// Lists the best times within what the caller allows. Nothing is booked until one is taken.
export async function listTimes(call, minutes, options = {}) {
  fill(panel, make("p", {}, "Looking for the best times…"));
  try {
    const { offers } = await ask("POST", `/days/${call.date}/booking-options`, { trips: call.trips, flexible_minutes: minutes, ...options });
    if (!offers.length) return await book(call, { flexible_minutes: minutes, ...options });
    const heading = make("p", {}, `For ${call.name} on ${longDate(call.date)}, best first:`);
    showAnswer([heading, offerList(offers, (windows) => book(withWindows(call, windows), options))], true);
  } catch (error) {
    showRefusal(call, error, (changed, more) => listTimes(changed, minutes, { ...options, ...more }));
  }
}

export function promiseInWords({ date, name, trips: rows = [] }, trips) {
  const lines = trips.map((trip) => {
    const asked = rows.find(({ trip_id }) => trip_id === trip.trip_id) ?? {};
    const route = asked.pickup_place && asked.dropoff_place ? `${asked.pickup_place} to ${asked.dropoff_place}: ` : "";
    if (!trip.run) return make("li", {}, route, "will-call, with a time when the rider rings.");
    const plan = trip.run === TAXI ? "By taxi." : `${runName(trip.run)} plans to come at ${clock(trip.pickup)}.`;
    return make("li", {}, route, make("b", {}, `pickup ${span(trip.pickup_earliest, trip.pickup_latest)}`), `, there by ${clock(trip.dropoff_latest)}. ${plan}`);
  });
  return make("div", { className: "promise" }, make("b", {}, `Booked ${name} for ${longDate(date)}`), make("p", {}, partyInWords(trips[0])), make("ul", {}, ...lines));
}

const withRows = (call, change) => ({ ...call, trips: call.trips.map((trip) => ({ ...trip, ...change(trip) })) });
const withWindows = (call, windows) => withRows(call, (trip) => windows.find((window) => window.trip_id === trip.trip_id));

function showRefusal(call, error, retry) {
  const choice = (text, work) => button(text, null, work);
  const remedies = {
    duplicate: [choice("Book it a second time", () => retry(call, { allow_duplicate: true }))],
    unplanned: [hasRole("scheduler") && choice("Go to Plan", () => go("plan", call.date))],
    wheelchair_on_record: [
      choice("Book with the wheelchair", () => retry(withRows(call, () => ({ seats: 0, wheelchairs: 1 })))),
      choice("Travels without it that day", () => retry(withRows(call, () => ({ mobility: "ambulatory" })))),
    ],
  }[error.cause];
  const offers = error.offers ?? [], mayWait = !remedies && error.status === 409 && error.denied;
  showAnswer([
    refusal(error.message),
    offers.length > 0 && make("p", {}, "These times fit, best first:"),
    offers.length > 0 && offerList(offers, (windows) => book(withWindows(call, windows))),
    row(...(remedies ?? []), mayWait && choice("Put on the waiting list", () => wait(call))),
  ]);
}

async function wait(call) {
  await ask("POST", `/days/${call.date}/waiting-list`, { trips: call.trips });
  const text = `${call.name} is on the waiting list for ${longDate(call.date)}. Nothing is promised.`;
  showAnswer([make("p", { className: "caution" }, text), row(call.onPromise(call)[0])], true);
  await refresh();
}
