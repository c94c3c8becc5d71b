// Calendar: the hours and roster of each kind of day, holidays, and the service area.

import { ask } from "../shell/api.js";
import { action, button, complain, element, fill, list, make, offer, say, showDialog } from "../shell/dom.js";
import { counted, span } from "../shell/format.js";
import { field, readTime } from "../shell/forms.js";
import { WEEKDAYS, historyTable, rowEditor, timeField, warn } from "./parts.js";

export const page = { title: "Calendar", order: 53, roles: ["scheduler"] };
const KINDS = { weekday: "Weekdays", ...Object.fromEntries(Object.entries(WEEKDAYS).map(([kind, name]) => [kind, `${name}s`])), holiday: "Holidays" };
const ALWAYS_SHOWN = ["weekday", "sat", "sun", "holiday"];
const NO_RULES = { closed: false, hours: [], roster: [] };
// By kind of day, the function that reads its part of the form.
const readers = new Map();
let view, area, feed;

const hoursEditor = (hours) => rowEditor("Hours", ({ start, end }) => [
  timeField("Service from", "start", start, { required: true }), timeField("Service until", "end", end, { required: true }),
]).set(hours);
const readHours = (editor) => editor.read(async ({ start, end }) => ({ start: await readTime(start), end: await readTime(end) }));

const dates = rowEditor("Date", ({ date = "", name = "", holiday = true, closed = true, hours = [] }) => {
  const own = hoursEditor(hours), day = field("Date", { name: "date", type: "date", value: date, required: true });
  day.lastChild.hours = own;
  return [
    day, field("Occasion", { name: "name", value: name, maxLength: 200 }),
    field("Holiday", { name: "holiday", type: "checkbox", checked: holiday }),
    field("No service", { name: "closed", type: "checkbox", checked: closed }), own.node,
  ];
});

function addDay(kind, rules) {
  const closed = field("No service", { type: "checkbox", checked: rules.closed }), hours = hoursEditor(rules.hours);
  const roster = rowEditor("Shift", (line) => [
    field("Vehicle", { name: "type", options: [...new Set([...view.vehicle_types, line.vehicle_type])].filter(Boolean).map((name) => [name, name]), value: line.vehicle_type }),
    field("How many", { name: "count", type: "number", min: 1, value: line.count ?? 1, required: true }),
    field("Run name, if one", { name: "run", value: line.run ?? "" }),
    timeField("Pull-out", "start", line.start), timeField("Pull-in by", "end", line.end),
  ]).set(rules.roster);
  const part = make("fieldset", { className: "stack" }, make("legend", {}, KINDS[kind]), closed, hours.node, roster.node);
  if (!ALWAYS_SHOWN.includes(kind)) {
    part.append(make("div", {}, button("As other weekdays", `${KINDS[kind]} as other weekdays`, () => readers.delete(kind) && part.remove())));
  }
  element("calendar-days").append(part);
  readers.set(kind, async () => ({
    closed: closed.firstChild.checked,
    hours: await readHours(hours),
    roster: await roster.read(async ({ type, count, run, start, end }) => (
      { vehicle_type: type.value, count: count.valueAsNumber, run: run.value, start: (await readTime(start)) || null, end: (await readTime(end)) || null }
    )),
  }));
  return part;
}

function draw(answer) {
  const { days, dates: special } = (view = answer).calendar;
  readers.clear();
  element("calendar-days").replaceChildren();
  for (const kind in KINDS) if (days[kind] || ALWAYS_SHOWN.includes(kind)) addDay(kind, days[kind] ?? NO_RULES);
  dates.set(special);
  setArea(view.calendar.area);
  warn(element("calendar-warnings"), view.warnings);
  fill(element("calendar-history"), historyTable(view.history));
}

function areaInWords(geometry) {
  if (!geometry) return "There is no service area: a trip may go anywhere.";
  const parts = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates, points = parts.flat(2);
  const extent = (axis) => [Math.min, Math.max].map((pick) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis]).toFixed(3)).join(" to ");
  return `The service area has ${counted(parts.length, "part")}, within latitudes ${extent(1)} and longitudes ${extent(0)}.`;
}

function setArea(geometry) {
  area = geometry;
  element("calendar-area").textContent = areaInWords(area);
  element("calendar-no-area").hidden = !area;
}

export const show = async () => draw(await ask("GET", "/calendar"));

element("calendar-form").onsubmit = action(async () => {
  const days = {};
  for (const [kind, read] of readers) {
    const rules = await read();
    // Holidays with no rules of their own have those of their weekday.
    if (rules.closed || rules.hours.length || rules.roster.length || !ALWAYS_SHOWN.includes(kind)) days[kind] = rules;
  }
  const special = await dates.read(async ({ date, name, holiday, closed }) => (
    { date: date.value, name: name.value, holiday: holiday.checked, closed: closed.checked, hours: await readHours(date.hours) }
  ));
  draw(await ask("PUT", "/calendar", { days, dates: special, area }));
  say("The calendar is saved.");
});

function sendFeed(dry_run) {
  const boxes = [...element("calendar-routes").querySelectorAll("input")];
  return ask("POST", "/calendar/feed", { export: feed, routes: boxes.length ? boxes.filter((box) => box.checked).map((box) => box.value) : null, dry_run });
}

async function previewFeed() {
  const { calendar, routes, warnings } = await sendFeed(true);
  const hours = (rules) => (rules.closed ? "no service" : rules.hours.map(({ start, end }) => span(start, end)).join(", ") || "any hour");
  const days = Object.entries(calendar.days).map(([kind, rules]) => `${KINDS[kind]}: ${hours(rules)}`);
  fill(element("calendar-preview"), list([...days, counted(calendar.dates.length, "holiday or special date", "holidays and special dates"), areaInWords(calendar.area), ...warnings]));
  return routes;
}

element("calendar-feed").onchange = action(async ({ target }) => {
  if (!target.files.length) return;
  feed = (await ask("POST", "/exports", target.files[0])).export;
  target.value = "";
  element("calendar-routes").replaceChildren();
  fill(element("calendar-routes"), ...(await previewFeed()).map(({ route_id, name, fixed_stops, chosen }) => (
    field(fixed_stops ? `${name} (a bus line that deviates)` : name, { type: "checkbox", value: route_id, checked: chosen })
  )));
  showDialog(element("calendar-dialog"));
});

element("calendar-feed-form").onchange = () => previewFeed().then(() => complain(""), (error) => complain(error.message));
element("calendar-feed-form").onsubmit = action(async () => {
  draw(await sendFeed(false));
  element("calendar-dialog").close();
  say("The calendar is saved.");
});
element("calendar-add-day").onclick = action(async () => {
  const kind = element("calendar-weekday").value;
  if (readers.has(kind)) throw new Error(`${KINDS[kind]} have their own rules already.`);
  addDay(kind, await readers.get("weekday")()).elements[0].focus();
});
element("calendar-no-area").onclick = () => setArea(null);
element("calendar-dates").append(dates.node);
offer(element("calendar-weekday"), Object.entries(WEEKDAYS).slice(0, 5));
