// One board of all runs against the clock, with who is aboard and what is late.

import { AT_RISK, stopKind } from "../day/wording.js";
import { day, runName } from "../shell/day.js";
import { button, make, mark, table } from "../shell/dom.js";
import { clock, seconds } from "../shell/format.js";

const HOUR = 3600, MOST_HOUR_LABELS = 10;
const timeOf = (stop) => stop.expected;
const isAtRisk = (stop) => !stop.made && stop.late_chance >= AT_RISK;

// `now` is a time or null. `onChoose` gets the name of the run that the user picks.
export function board(runs, chosen, now, onChoose) {
  const times = runs.flatMap((run) => [run.start, run.end, ...run.stops.map(timeOf)]).filter(Boolean).map(seconds);
  const first = HOUR * Math.floor(Math.min(...times) / HOUR), last = HOUR * (Math.floor(Math.max(...times) / HOUR) + 1);
  const share = (time) => (100 * (seconds(time) - first)) / (last - first);
  // Draws `node` at a time, or from one time to another.
  const place = (node, from, until) => {
    Object.assign(node.style, { left: `${share(from)}%`, width: until ? `${share(until) - share(from)}%` : "" });
    return node;
  };
  const nowLine = () => now && share(now) >= 0 && share(now) <= 100 && place(make("i", { className: "now" }), now);
  const rows = runs.map((run) => {
    const choose = Object.assign(button(runName(run.name), runName(run.name), () => onChoose(run.name)), { className: "link", ariaPressed: String(run === chosen) });
    const track = make("div", { className: "track", ariaHidden: "true", onclick: () => onChoose(run.name) }, ...shapes(run, place), nowLine());
    return [[choose, run.van && make("span", { className: "quiet" }, `van ${run.van}`)], run.aboard.map((id) => day.trips.get(id).name).join(", "), state(run, now), track];
  });
  return table(["Run", "Aboard", "State", hourLabels(first, last, place)], rows, "No run has any stops.");
}

function hourLabels(first, last, place) {
  const step = HOUR * Math.ceil((last - first) / HOUR / MOST_HOUR_LABELS), labels = [];
  for (let time = first; time <= last; time += step) labels.push(place(make("span", {}, clock(time).replace(/:00 (.M).*/, " $1")), time));
  return make("div", { className: "track" }, ...labels);
}

function shapes(run, place) {
  if (!run.stops.length) return [];
  const bar = (className, from, until) => place(make("i", { className }), from, until);
  const loaded = run.stops.slice(0, -1).map((stop, index) => stop.seats + stop.wheelchairs > 0 && bar("loaded", timeOf(stop), timeOf(run.stops[index + 1])));
  const dots = run.stops.map((stop) => {
    const tone = stop.late_minutes > 0 ? "late" : stop.made ? "made" : isAtRisk(stop) ? "risk" : "";
    const title = `${clock(timeOf(stop))} ${stopKind(stop.kind)} ${day.trips.get(stop.trip_id).name}`;
    return place(make("i", { className: `dot ${tone}`, title }), timeOf(stop));
  });
  return [bar("empty", run.start, run.end), ...loaded, ...run.breaks.map(({ start, end }) => bar("rest", start, end)), ...dots];
}

function state(run, now) {
  if (!run.in_service) return mark("Out of service", "late");
  if (run.late_minutes > 0) return mark(`${run.late_minutes} min late`, "late");
  if (run.stops.every((stop) => stop.made)) return "Finished";
  if (!now || seconds(now) < seconds(run.start)) return `Pulls out ${clock(run.start)}`;
  // A risk later in the day is marked on the track, and needs no attention yet.
  const soon = run.stops.find((stop) => isAtRisk(stop) && seconds(stop.expected) < seconds(now) + HOUR);
  return soon ? mark(`At risk at ${clock(soon.expected)}`, "risk") : "On time";
}
