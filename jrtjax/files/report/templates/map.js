// Every route faintly, and the chosen one with its numbered stops.

// More markers than this make the map slow to move.
const MOST_DOTS = 3000;

function routePath(shift) {
  return [shift.depot, ...shift.stops.map((stop) => [stop.x, stop.y]), shift.depot];
}

function stopDots(stops, style) {
  return {
    type: "scatter", mode: "markers", hoverinfo: "text", x: stops.map((stop) => stop.x), y: stops.map((stop) => stop.y),
    hovertext: stops.map(stopLabel), customdata: stops.map((stop) => [stop.shift.index, stop.number]), ...style,
  };
}

function numberedDots(shift, kind) {
  const stops = shift.stops.filter((stop) => stop.kind === kind);
  const filled = kind === "pickup";
  return stopDots(stops, {
    name: filled ? "Pickup" : "Drop-off", mode: "markers+text", text: stops.map((stop) => String(stop.number)),
    textfont: { size: 10, color: filled ? "#fff" : INK },
    marker: { size: 17, color: filled ? BLUE : "#fff", line: { color: filled ? "#fff" : BLUE, width: 1.5 } },
  });
}

function mapBackground() {
  const stops = shifts.flatMap((shift) => shift.stops);
  const left = readable.filter((trip) => !trip.pickup);
  const faint = Math.max(0.2, Math.min(0.7, 12 / Math.sqrt(stops.length + 1)));
  return [
    strokes(shifts.map(routePath), { name: "All routes", opacity: faint, line: { color: "#8a9bad", width: 0.8 } }),
    stopDots(stops.length > MOST_DOTS ? [] : stops, { showlegend: false, marker: { size: 4, color: "#9dabba" } }),
    {
      type: "scatter", mode: "markers", name: "Not served", hoverinfo: "text",
      x: left.map((trip) => trip.x), y: left.map((trip) => trip.y),
      hovertext: left.map((trip) => `<b>Not served</b> ${plain(trip.id)}<br>pickup ${clock(trip.earliest)}–${clock(trip.latest)}`),
      marker: { symbol: "x-thin", size: left.length > 100 ? 5 : 7, line: { color: VERMILION, width: 1.8 } },
    },
  ];
}

const background = mapBackground();

function drawMap(chosen) {
  const depots = {
    type: "scatter", mode: "markers", name: "Depot", hoverinfo: "name", x: data.depots.map((d) => d[0]), y: data.depots.map((d) => d[1]),
    marker: { symbol: "square", size: 13, color: INK, line: { color: "#fff", width: 1.5 } },
  };
  const route = strokes([routePath(chosen)], { showlegend: false, line: { color: BLUE, width: 2 } });
  const axis = { gridcolor: "#fff", zerolinecolor: "#fff", ticksuffix: data.scale ? "" : " km", automargin: true };
  const traces = [...background, route, numberedDots(chosen, "dropoff"), numberedDots(chosen, "pickup"), depots];
  return Plotly.react("map", traces, chartLayout({
    plot_bgcolor: "#f3f5f8", uirevision: "kept", margin: { l: 40, r: 0, t: 8, b: 30 }, xaxis: { ...axis }, yaxis: { ...axis, scaleanchor: "x" },
  }), CHART_OPTIONS);
}
