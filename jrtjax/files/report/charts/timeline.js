// Each run as a bar, darker where it carries more.

const SHIFTS_PER_PAGE = 40;
const LOAD_COLOURS = ["#dde3e9", "#a6d3ee", "#56a9dc", "#0072b2", "#0f2f4c"];
const LOAD_NAMES = ["Empty", "1 place in use", "2", "3", "4 or more"];

function loadStrokes(shown) {
  const levels = LOAD_COLOURS.map(() => []);
  for (const shift of shown) {
    let since = shift.start, load = 0;
    for (const stop of [...shift.stops, { time: shift.end, load: 0 }]) {
      levels[Math.min(load, levels.length - 1)].push([[since, shift.index], [stop.time, shift.index]]);
      [since, load] = [stop.time, stop.load];
    }
  }
  return levels.map((paths, level) => strokes(paths, { name: LOAD_NAMES[level], line: { color: LOAD_COLOURS[level], width: 10 } }));
}

function breakStrokes(shown) {
  const breaks = shown.flatMap((shift) => shift.visits).filter((visit) => !visit.trip);
  const paths = breaks.map(({ time, until, shift }) => [[time, shift.index], [until, shift.index]]);
  return strokes(paths, { name: "Break", line: { color: ORANGE, width: 10 } });
}

function stopMarks(day, shown, kind) {
  const stops = shown.flatMap((shift) => shift.stops).filter((stop) => stop.kind === kind);
  const up = kind === "pickup";
  return stopMarkers(day, stops, {
    name: up ? "Pickup" : "Drop-off", x: stops.map((stop) => stop.time), y: stops.map((stop) => stop.shift.index + (up ? -0.27 : 0.27)),
    marker: { symbol: up ? "triangle-up" : "triangle-down", size: 6, color: up ? BLUE : MUTED },
  });
}

function riskMarks(day, shown) {
  const stops = shown.flatMap((shift) => shift.stops).filter((stop) => stop.lateChance);
  return stopMarkers(day, stops, {
    name: "At risk of being late", x: stops.map((stop) => stop.time), y: stops.map((stop) => stop.shift.index),
    marker: { symbol: "diamond", size: 10, color: VERMILION, line: { color: "#fff", width: 1 } },
  });
}

function highlight(chosen) {
  const [y0, y1] = [chosen.index - 0.5, chosen.index + 0.5];
  return { type: "rect", xref: "paper", x0: 0, x1: 1, y0, y1, fillcolor: BLUE, opacity: 0.08, line: { width: 0 }, layer: "below" };
}

// The page of shifts that holds `chosen`. A click on a stop calls onChoose(shift, stop).
function drawTimeline(element, day, { chosen, onChoose } = {}) {
  const first = chosen ? chosen.index - (chosen.index % SHIFTS_PER_PAGE) : 0;
  const shown = day.shifts.slice(first, first + SHIFTS_PER_PAGE);
  const { edges } = timeSteps(day, shown.flatMap((shift) => [shift.start, shift.end]));
  const height = 76 + 24 * Math.max(1, shown.length);
  const shorten = (name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name);
  element.style.height = `${height}px`;
  const traces = [...loadStrokes(shown), breakStrokes(shown), stopMarks(day, shown, "pickup"), stopMarks(day, shown, "dropoff"), riskMarks(day, shown)];
  return draw(element, day, traces, {
    height, uirevision: `from ${first}`, hoverdistance: 60,
    xaxis: timeAxis(day, edges),
    yaxis: {
      title: { text: "Run", standoff: 8 },
      tickvals: shown.map((shift) => shift.index), ticktext: shown.map((shift) => plain(shorten(shift.name))),
      range: [first + shown.length - 0.4, first - 0.6], fixedrange: true, showgrid: false, zeroline: false, automargin: true,
    },
    shapes: [...rushHours(day), ...(chosen ? [highlight(chosen)] : [])],
  }, { onChoose });
}
