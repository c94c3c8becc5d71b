// The streets, every route faintly, and the chosen one with its numbered stops.

// More markers than this make the map slow to move.
const MOST_DOTS = 3000;
// By rank: motorways, main streets, the others.
const STREET_LINES = [{ color: "#e3d3ae", width: 2.6 }, { color: "#d3d8de", width: 1.7 }, { color: "#dfe3e8", width: 0.9 }];

const located = (place) => place.x !== null;
const coordinates = (places) => ({ x: places.map((place) => place.x), y: places.map((place) => place.y) });

function routePath(shift) {
  if (shift.roads) return unpacked(shift.roads);
  return [shift.depots[0], ...shift.stops.map((stop) => [stop.x, stop.y]), shift.depots[1]].filter(([x]) => x !== null);
}

// A shape is one element however many lines it has, where a trace would make an element of each.
function linesBelow(paths, style) {
  const path = paths.filter((points) => points.length > 1).map((points) => `M${points.join("L")}`).join("");
  return path ? [{ type: "path", path, layer: "below", ...style }] : [];
}

function numberedDots(day, shift, kind) {
  const stops = shift.stops.filter((stop) => stop.kind === kind && located(stop));
  const filled = kind === "pickup";
  return stopMarkers(day, stops, {
    ...coordinates(stops), name: filled ? "Pickup" : "Drop-off", mode: "markers+text", text: stops.map((stop) => String(stop.number)),
    textfont: { size: 10, color: filled ? "#fff" : INK },
    marker: { size: 17, color: filled ? BLUE : "#fff", line: { color: filled ? "#fff" : BLUE, width: 1.5 } },
  });
}

function pickupsOffRoutes(day, fate, name, symbol, color) {
  const trips = day.timedTrips(fate).filter(located);
  return {
    type: "scatter", mode: "markers", name, hoverinfo: "text", ...coordinates(trips),
    hovertext: trips.map((trip) => `${name}: ${plain(trip.id)}<br>pickup ${day.clock(trip.earliest)}–${day.clock(trip.latest)}`),
    marker: { symbol, size: trips.length > 100 ? 4 : 7, line: { color, width: trips.length > 100 ? 1.1 : 1.8 } },
  };
}

// What does not change with the chosen shift.
function mapBackground(day) {
  const stops = day.shifts.flatMap((shift) => shift.stops).filter(located);
  const dots = stops.length > MOST_DOTS ? [] : stops;
  const routes = day.roads ? day.roads.map(unpacked) : day.shifts.map(routePath);
  // Straight lines pile up, where each road is drawn once.
  const opacity = day.roads ? 0.7 : Math.max(0.2, Math.min(0.7, 12 / Math.sqrt(stops.length + 1)));
  const line = { color: day.roads ? "#86aecb" : "#8a9bad", width: 0.8 };
  return {
    shapes: [
      ...day.streets.flatMap((lines, rank) => linesBelow(lines.map(unpacked), { line: STREET_LINES[rank] })).reverse(),
      ...linesBelow(routes, { opacity, line }),
    ],
    traces: [
      // Only for the legend, where a shape would show as an outline.
      strokes([[]], { name: "All routes", line }),
      stopMarkers(day, dots, { ...coordinates(dots), showlegend: false, marker: { size: 4, color: "#8a9bad" } }),
      pickupsOffRoutes(day, "taxi", "By taxi", "cross-thin", GREEN),
      pickupsOffRoutes(day, "unserved", "Not served", "x-thin", VERMILION),
    ],
  };
}

function mapCredit(text) {
  const corner = { xref: "paper", yref: "paper", x: 1, y: 0, xanchor: "right", yanchor: "bottom" };
  return text ? [{ text, ...corner, showarrow: false, bgcolor: "rgba(255,255,255,0.8)", font: { size: 11 } }] : [];
}

// It spans the stops and not the streets, unless the reader has zoomed: Plotly's own uirevision loses a tied axis's range.
function mapAxis(day, minallowed, maxallowed, shown) {
  return {
    ...(shown?.autorange === false ? { autorange: false, range: [...shown.range] } : { autorange: true }),
    autorangeoptions: { minallowed, maxallowed },
    showgrid: !day.credit, gridcolor: "#fff", zeroline: false, automargin: true,
    ticksuffix: day.scale ? "" : ` ${day.unit.replace("miles", "mi")}`,
  };
}

// A click on a stop calls onChoose(shift, stop).
function drawMap(element, day, { chosen, onChoose } = {}) {
  const { shapes, traces } = (day.background ??= mapBackground(day));
  const route = chosen ? [
    strokes([routePath(chosen)], { name: "Route", showlegend: false, line: { color: BLUE, width: 2.2 } }),
    numberedDots(day, chosen, "dropoff"), numberedDots(day, chosen, "pickup"),
  ] : [];
  const depots = {
    type: "scatter", mode: "markers", name: "Depot", hoverinfo: "name", x: day.depots.map((d) => d[0]), y: day.depots.map((d) => d[1]),
    marker: { symbol: "square", size: 13, color: INK, line: { color: "#fff", width: 1.5 } },
  };
  const [west, south, east, north] = day.box ?? [-1, -1, 1, 1];
  return draw(element, day, [...traces, ...route, depots], {
    plot_bgcolor: day.credit ? "#fbfcfd" : "#f3f5f8", margin: { l: 40, r: 0, t: 32, b: 30 },
    xaxis: mapAxis(day, west, east, element.layout?.xaxis),
    yaxis: { ...mapAxis(day, south, north, element.layout?.yaxis), scaleanchor: "x" },
    shapes, annotations: mapCredit(day.credit),
  }, { onChoose, doubleClick: "autosize", modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]] });
}
