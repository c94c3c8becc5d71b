// The day as objects, and what the charts share.

const data = JSON.parse(document.getElementById("data").textContent);
const trips = new Map(
  data.trips.map(([id, rider, reason, earliest, latest, x, y]) => [id, { id, rider, reason, earliest, latest, x, y }]),
);
const shifts = data.shifts.map((shift, index) => ({ ...shift, index }));
for (const shift of shifts) {
  shift.visits = shift.visits.map(([kind, id, time, until, load, x, y], index) => (
    { kind, trip: trips.get(id), time, until, load, x, y, shift, number: index + 1 }
  ));
  shift.stops = shift.visits.filter((visit) => visit.trip);
  for (const stop of shift.stops) stop.trip[stop.kind] = stop;
}
const readable = [...trips.values()].filter((trip) => trip.earliest !== undefined);

const BLUE = "#0072b2", ORANGE = "#e69f00", VERMILION = "#d55e00", INK = "#17232f", MUTED = "#566575", GRID = "#e9edf2";
const HOUR = 3600;
const CHART_OPTIONS = {
  responsive: true, displaylogo: false, typesetMath: false, showTips: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};

function clock(seconds) {
  if (data.scale) return String(Number((seconds / data.scale).toFixed(1)));
  return [seconds / HOUR, (seconds / 60) % 60].map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

// Plotly reads tags and entities in every label.
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function stopLabel(stop) {
  const rider = stop.trip.rider ? `, rider ${plain(stop.trip.rider)}` : "";
  const action = stop.kind === "pickup" ? "Pick up" : "Drop off";
  return `<b>${clock(stop.time)} ${action}</b> ${plain(stop.trip.id)}${rider}<br>` +
    `Vehicle ${plain(stop.shift.name)}, stop ${stop.number}; places in use after it: ${stop.load}`;
}

// Many separate lines as one trace, which draws far faster than a trace for each.
function strokes(paths, style) {
  const points = paths.flatMap((path) => [...path, [null, null]]);
  return { type: "scatter", mode: "lines", hoverinfo: "skip", x: points.map((p) => p[0]), y: points.map((p) => p[1]), ...style };
}

// Whole hours over these times, or longer round steps where there would be too many.
function timeSteps(times) {
  const first = times.reduce((a, b) => Math.min(a, b)), last = times.reduce((a, b) => Math.max(a, b));
  let step = data.scale || HOUR;
  for (let turn = 0; (last - first) / step > 30; turn++) step *= [2, 2.5, 2][turn % 3];
  const from = Math.floor(first / step), count = Math.floor(last / step) - from + 2;
  return { step, edges: Array.from({ length: count }, (_, index) => (from + index) * step) };
}

function timeAxis(edges) {
  return { tickvals: edges, ticktext: edges.map(clock), range: [edges[0], edges.at(-1)], gridcolor: GRID, zeroline: false, automargin: true };
}

function chartLayout(own) {
  return {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED },
    margin: { l: 40, r: 20, t: 8, b: 30 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false, traceorder: "normal" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c5cfd9", font: { color: INK }, align: "left" },
    hovermode: "closest",
    ...own,
  };
}
