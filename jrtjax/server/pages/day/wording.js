// Trips and stops in words, alike on every page.

import { runName } from "../shell/day.js";
import { make, mark } from "../shell/dom.js";
import { counted, percent, span } from "../shell/format.js";

// A stop is marked from this chance of being late, as in the report.
export const AT_RISK = 0.1;
const STATUSES = {
  unplanned: "Not planned yet", unserved: "Not served", awaiting_call: "Will call", aboard: "Aboard", done: "Done",
  no_show: "No-show", cancelled: "Cancelled", waiting_list: "Waiting list",
};

export const nameAndPhone = ({ name, phone }) => (phone ? `${name} (${phone})` : name);
export const stopKind = (kind) => (kind === "pickup" ? "Pick up" : "Drop off");
export const placeOf = (end) => end.label;
export const pickupWindow = (trip) => (trip.awaits_call ? "Will call" : span(trip.pickup.earliest, trip.pickup.latest));
// Tells a rider's trips apart, for a control's accessible name.
export const tripName = (trip) => `${trip.name}, ${pickupWindow(trip)}`;
export const standing = (trip) => [trip.run && runName(trip.run), STATUSES[trip.status]].filter(Boolean).join(", ");
export const unbroken = (text) => make("span", { className: "time" }, text);

// `seats` includes the companions'.
export function partyInWords({ seats, wheelchairs, companions, needs = [] }) {
  const places = [wheelchairs && counted(wheelchairs, "wheelchair place"), seats && counted(seats, "seat")].filter(Boolean).join(" and ");
  return [places, companions && `with ${counted(companions, "companion")}`, needs.length && `needs ${needs.join(", ")}`].filter(Boolean).join(", ");
}

// A stop's lateness, or its chance of being late.
export function riskMark({ made, late_minutes: minutes, late_chance: chance }) {
  if (minutes > 0) return mark(`${minutes} min late`, "late");
  if (made || chance === null || chance === undefined) return "";
  return chance >= AT_RISK ? mark(`${percent(chance)} chance late`, "risk") : make("span", { className: "quiet" }, `${percent(chance)} chance late`);
}
