// What the driver's page and the Drivers page call stops and the points of a run's log.

import { clock, seconds } from "../shell/format.js";

const POINTS = { pull_out: "Pull-out", first_pickup: "First pickup", last_dropoff: "Last drop-off", pull_in: "Pull-in" };
// A smaller move of a window is no reason to interrupt a driver.
const NOTICED_SECONDS = 600;

export const stopKey = (stop) => `${stop.kind} ${stop.trip_id}`;
export const stopTitle = (stop) => `${stop.kind === "pickup" ? "Pick up" : "Drop off"} ${stop.name}`;
export const pointName = (point) => POINTS[point] ?? point.replace("break", "Break").replaceAll("_", " ");
export const logged = (reading) => [clock(reading?.time), reading?.odometer?.toLocaleString("en")].filter(Boolean).join(", ");
export const breakCount = (log) => Math.max(0, ...Object.keys(log).map((point) => Number(point.split("_")[1]) || 0));

// The points of a log with so many breaks, in their usual order.
export function points(breaks) {
  const rests = Array.from({ length: breaks }, (_, index) => [`break_${index + 1}_start`, `break_${index + 1}_end`]);
  return ["pull_out", "first_pickup", ...rests.flat(), "last_dropoff", "pull_in"];
}

// Sentences on what Dispatch has changed between two versions of the driver's run.
export function changesBetween(before, after) {
  if (!before || before.date !== (after ?? before).date) return [];
  if (before.name !== after?.name) return before.log.pull_in ? [] : [`You are no longer on run ${before.name}.`];
  const [was, is] = [before, after].map(({ stops }) => new Map(stops.map((stop) => [stopKey(stop), stop])));
  const [oldOrder, newOrder] = [[before, is], [after, was]].map(([{ stops }, other]) => (
    stops.filter((stop) => !stop.closed && other.get(stopKey(stop))?.closed === false).map(stopKey).join()
  ));
  const changed = (stop, old) => old && !stop.closed && (
    ["place", "party", "notes"].some((member) => `${stop[member]}` !== `${old[member]}`)
    || Math.abs(seconds(stop.earliest) - seconds(old.earliest)) >= NOTICED_SECONDS);
  return [
    before.in_service && !after.in_service && "Dispatch has taken this run out of service.",
    ...before.stops.filter((stop) => !stop.closed && !is.has(stopKey(stop))).map((stop) => `Removed: ${stopTitle(stop)}.`),
    ...after.stops.filter((stop) => !was.has(stopKey(stop))).map((stop) => `Added: ${stopTitle(stop)} at ${clock(stop.time)}.`),
    ...after.stops.filter((stop) => changed(stop, was.get(stopKey(stop)))).map((stop) => `Changed: ${stopTitle(stop)} at ${clock(stop.time)}.`),
    oldOrder !== newOrder && "The order of your stops has changed.",
  ].filter(Boolean);
}
