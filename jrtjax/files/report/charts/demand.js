// Trips by the hour, against the vehicles on duty.

function dutySteps({ shifts, clock }, edges) {
  const changes = new Map([[edges[0], 0], [edges.at(-1), 0]]);
  for (const { start, end } of shifts) {
    changes.set(start, (changes.get(start) ?? 0) + 1);
    changes.set(end, (changes.get(end) ?? 0) - 1);
  }
  const x = [...changes.keys()].sort((a, b) => a - b);
  let onDuty = 0;
  const y = x.map((time) => (onDuty += changes.get(time)));
  return {
    type: "scatter", mode: "lines", name: "Vehicles on duty", x, y, line: { shape: "hv", color: INK, width: 2 },
    hoverinfo: "text", hovertext: x.map((time, index) => `${y[index]} on duty from ${clock(time)}`),
  };
}

function demandBars({ clock }, name, color, times, { step, edges }) {
  const starts = edges.slice(0, -1), counts = starts.map(() => 0);
  for (const time of times) counts[Math.floor((time - edges[0]) / step)]++;
  return {
    type: "bar", name, x: starts.map((start) => start + step / 2), y: counts, width: 0.86 * step, marker: { color },
    hoverinfo: "text", hovertext: starts.map((start, index) => `${name}, ${clock(start)}–${clock(start + step)}: ${counts[index]}`),
  };
}

function drawDemand(element, day) {
  const middles = (fate) => day.timedTrips(fate).map((trip) => (trip.earliest + trip.latest) / 2);
  const served = day.timedTrips("route").map((trip) => trip.pickup.time), byTaxi = middles("taxi"), left = middles("unserved");
  const steps = timeSteps(day, [...left, ...byTaxi, ...day.shifts.flatMap((shift) => [shift.start, shift.end])]);
  const traces = [
    demandBars(day, byTaxi.length ? "On routes" : "Trips served", "#7dbde4", served, steps),
    ...(byTaxi.length ? [demandBars(day, "By taxi", GREEN, byTaxi, steps)] : []),
    demandBars(day, "Not served", VERMILION, left, steps),
    dutySteps(day, steps.edges),
  ];
  return draw(element, day, traces, {
    barmode: "stack", shapes: rushHours(day),
    xaxis: { ...timeAxis(day, steps.edges), showgrid: false, fixedrange: true },
    yaxis: { gridcolor: GRID, zerolinecolor: "#c5cfd9", rangemode: "tozero", fixedrange: true },
  }, { displayModeBar: false });
}
