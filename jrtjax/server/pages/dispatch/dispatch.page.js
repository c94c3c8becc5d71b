// Dispatch: the board, one run's stops, and reports from the road.

import { tripLink } from "../day/trip-dialog.js";
import { placeOf, riskMark, stopKind, tripName, unbroken } from "../day/wording.js";
import { day, edit, runName, takeArgument } from "../shell/day.js";
import { action, button, element, fill, make, table } from "../shell/dom.js";
import { clock, counted } from "../shell/format.js";
import { choose, invalid, readTime } from "../shell/forms.js";
import { hasRole } from "../shell/user.js";
import { board } from "./board.js";
import { propose } from "./proposal.js";
import { returnPrompts } from "./returns.js";

export const page = { title: "Dispatch", order: 40, roles: ["scheduler", "call-taker", "viewer"], usesDay: true };

const timeField = element("dispatch-time");
// The time of day on the chosen day: the desk's clock, or else that of the last report.
const now = () => day.status.now ?? day.view.now;
let chosenName, scrolledTo;

export async function show() {
  const { view } = day, runs = view.runs.filter((run) => run.stops.length || !run.in_service);
  const chosen = runs.find((run) => run.name === chosenName) ?? runs[0];
  chosenName = chosen?.name;
  timeField.placeholder = clock(now());
  const aboard = runs.reduce((sum, run) => sum + run.aboard.length, 0), late = runs.filter((run) => run.late_minutes > 0).length;
  element("dispatch-totals").textContent = `${counted(runs.length, "run")}, ${counted(aboard, "rider")} aboard, ${counted(late, "run")} late`;
  element("dispatch-repair").hidden = !view.repair_advised;
  fill(element("dispatch-returns"), ...returnPrompts());
  fill(element("dispatch-board"), board(runs, chosen, now(), chooseRun));
  element("dispatch-legend").hidden = element("dispatch-run").hidden = !chosen;
  if (chosen) showRun(chosen);
  showWillCalls();
  // Not awaited, since the report may ask a question, and the day must go on refreshing meanwhile.
  if (takeArgument() === "repair") action(() => report(() => ({})))();
}

function chooseRun(name) {
  chosenName = name;
  return show();
}

function showRun(run) {
  element("dispatch-title").textContent = `Stops of ${runName(run.name)}`;
  element("dispatch-late").hidden = !run.in_service;
  element("dispatch-restore").hidden = run.in_service;
  fill(element("dispatch-stops"), table(["Planned", "Expected", "On time?", "Stop", "Rider", "Place", "Report"], run.stops.map(stopRow), "It has no stops."));
  if (scrolledTo === `${day.name} ${run.name}`) return;
  scrolledTo = `${day.name} ${run.name}`;
  const stops = element("dispatch-stops"), rows = stops.querySelectorAll("tbody tr"), lastMade = run.stops.findLastIndex((stop) => stop.made);
  stops.scrollTop = lastMade < 0 ? 0 : rows[lastMade].offsetTop - rows[0].offsetTop;
}

function stopRow(stop) {
  const { trip_id, kind } = stop, trip = day.trips.get(trip_id), what = stopKind(kind);
  const controls = hasRole("scheduler") && [
    button("Done", `Done: ${what.toLowerCase()} ${tripName(trip)}`, () => reportDone(trip_id, kind)),
    kind === "pickup" && button("No-show", `No-show: ${tripName(trip)}`, () => report(() => ({ no_show: [trip_id] }))),
  ];
  const expected = stop.made ? make("span", { className: "made" }, stop.reported ? clock(stop.expected) : "Passed") : unbroken(clock(stop.expected));
  return [unbroken(clock(stop.time)), expected, riskMark(stop), unbroken(what), tripLink(trip, what), placeOf(trip[kind]), stop.reported ? "Done" : controls];
}

function showWillCalls() {
  const rows = day.view.trips.filter((trip) => trip.status === "awaiting_call").map((trip) => [
    tripLink(trip), placeOf(trip.pickup),
    hasRole("scheduler") && button("Ready", `Ready: ${trip.name}`, () => report((time) => ({ ready: { [trip.trip_id]: time } }))),
  ]);
  fill(element("dispatch-calls"), table(["Rider", "At", "Report"], rows, "No will-call rider is waiting."));
}

// The time typed. With none, it is null on a day that follows the desk's clock, and else the time of the last report.
async function reportTime() {
  const typed = await readTime(timeField);
  if (!typed && !now()) throw invalid(timeField, "This day is not under way, so give the time of the report.");
  return typed || (day.status.now ? null : now());
}

// `build` makes the report from the time at which it happened.
async function report(build) {
  const time = await reportTime();
  await propose({ now: time, ...build(time ?? now()) });
}

// It moves no trip, so it needs no proposal.
async function reportDone(trip_id, kind) {
  await edit("POST", "/stops", { trip_id, kind, time: await reportTime() });
  timeField.value = "";
}

async function withdraw() {
  const answers = [["breakdown", "It has broken down"], ["out_of_service", "It can finish its rides"], [null, "Go back"]];
  const explanation = "A broken-down van stops where it is, and another collects its riders. Otherwise it sets them down first.";
  const kind = await choose(`Take ${runName(chosenName)} out of service?`, answers, explanation);
  if (kind) await report(() => ({ [kind]: [chosenName] }));
}

addEventListener("report-accepted", () => (timeField.value = ""));
element("dispatch-late").onsubmit = action(() => report(() => ({ late: { [chosenName]: element("dispatch-minutes").valueAsNumber } })));
element("dispatch-withdraw").onclick = action(withdraw);
element("dispatch-restore").onclick = action(() => report(() => ({ back_in_service: [chosenName] })));
element("dispatch-propose").onclick = action(() => report(() => ({})));
