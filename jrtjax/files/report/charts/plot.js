// What the charts share. Labels hold no tag but <br>: Plotly turns the others into inline styles, which a strict policy forbids.

const BLUE = "#0072b2", ORANGE = "#e69f00", VERMILION = "#d55e00", GREEN = "#009e73", INK = "#17232f", MUTED = "#566575", GRID = "#e9edf2";
const CHART_OPTIONS = {
  responsive: true, displaylogo: false, typesetMath: false, showTips: false, doubleClick: "reset",
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};

// Plotly reads tags and entities in every label.
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function stopLabel(day, stop) {
  const rider = stop.trip.rider ? `, rider ${plain(stop.trip.rider)}` : "";
  const action = stop.kind === "pickup" ? "Pick up" : "Drop off";
  return `${day.clock(stop.time)} ${action} ${plain(stop.trip.id)}${rider}<br>` +
    `${plain(stop.shift.title)}, stop ${stop.number}; places in use after it: ${stop.load}` +
    (stop.lateChance ? `<br>${Math.round(100 * stop.lateChance)}% chance of being late` : "");
}

// Markers that name their stops, and can be clicked.
function stopMarkers(day, stops, style) {
  return {
    type: "scatter", mode: "markers", hoverinfo: "text", hovertext: stops.map((stop) => stopLabel(day, stop)),
    customdata: stops.map((stop) => [stop.shift.index, stop.number]), ...style,
  };
}

// Many separate lines as one trace, which draws far faster than a trace for each.
function strokes(paths, style) {
  const points = paths.flatMap((path) => [...path, [null, null]]);
  return { type: "scatter", mode: "lines", hoverinfo: "skip", x: points.map((p) => p[0]), y: points.map((p) => p[1]), ...style };
}

// Whole hours over these times, or longer round steps where there would be too many.
function timeSteps(day, times) {
  if (!times.length) times = [6 * HOUR, 18 * HOUR];
  const first = times.reduce((a, b) => Math.min(a, b)), last = times.reduce((a, b) => Math.max(a, b));
  let step = day.scale || HOUR;
  for (let turn = 0; (last - first) / step > 30; turn++) step *= [2, 2.5, 2][turn % 3];
  const from = Math.floor(first / step), count = Math.floor(last / step) - from + 2;
  return { step, edges: Array.from({ length: count }, (_, index) => (from + index) * step) };
}

function timeAxis(day, edges) {
  return { tickvals: edges, ticktext: edges.map(day.clock), range: [edges[0], edges.at(-1)], gridcolor: GRID, zeroline: false, automargin: true };
}

function rushHours(day) {
  return day.periods.filter(([, , factor]) => factor > 1).map(([x0, x1], index) => ({
    type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, layer: "below", fillcolor: VERMILION, opacity: 0.07, line: { width: 0 },
    name: "Rush hour", showlegend: index === 0,
  }));
}

async function draw(element, day, traces, layout, { onChoose, ...options } = {}) {
  await Plotly.react(element, traces, {
    font: { family: getComputedStyle(element).fontFamily, size: 12, color: MUTED },
    margin: { l: 40, r: 20, t: 32, b: 30 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false, traceorder: "normal" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c5cfd9", font: { color: INK }, align: "left" },
    hovermode: "closest",
    ...layout,
  }, { ...CHART_OPTIONS, ...options });
  element.removeAllListeners("plotly_click");
  element.on("plotly_click", ({ points: [{ customdata }] }) => {
    const shift = customdata && day.shifts[customdata[0]];
    if (shift) onChoose?.(shift, shift.visits[customdata[1] - 1]);
  });
}
