// The day as objects, from what data.py's chart_data gives.

const HOUR = 3600;

// A trip's `fate` is "route", "taxi", "unserved" or "will-call". Where a place has no coordinates, x and y are null.
function readDay(data) {
  const trips = new Map(
    data.trips.map(([id, rider, fate, reason, earliest, latest, x, y]) => [id, { id, rider, fate, reason, earliest, latest, x, y }]),
  );
  const shifts = data.shifts.map((shift, index) => ({ ...shift, index }));
  for (const shift of shifts) {
    shift.visits = shift.visits.map(([kind, id, time, until, load, x, y], index) => (
      { kind, trip: trips.get(id), time, until, load, x, y, shift, number: index + 1 }
    ));
    shift.stops = shift.visits.filter((visit) => visit.trip);
    for (const stop of shift.stops) stop.trip[stop.kind] = stop;
  }
  for (const [id, kind, chance] of data.risks ?? []) Object.assign(trips.get(id)?.[kind] ?? {}, { lateChance: chance });
  const timed = [...trips.values()].filter((trip) => trip.earliest !== undefined);
  return {
    ...data, trips, shifts, mapped: data.box !== null,
    clock: (seconds) => clock(seconds, data),
    timedTrips: (fate) => timed.filter((trip) => trip.fate === fate),
  };
}

function clock(seconds, { scale, clock_hours }) {
  if (scale) return String(Number((seconds / scale).toFixed(1)));
  const [hours, minutes] = [seconds / HOUR, (seconds / 60) % 60].map((part) => String(Math.floor(part)).padStart(2, "0"));
  return clock_hours === 12 ? `${hours % 12 || 12}:${minutes} ${hours % 24 < 12 ? "AM" : "PM"}` : `${hours}:${minutes}`;
}

// A line comes as its first point and then each step, in thousandths of the unit.
function unpacked(steps) {
  const points = [];
  for (let at = 0, x = 0, y = 0; at < steps.length; at += 2) points.push([(x += steps[at]) / 1000, (y += steps[at + 1]) / 1000]);
  return points;
}
