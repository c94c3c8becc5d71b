// Drivers: the dispatcher gives each run a driver, follows its log, and keys in paper manifests.

import { historyTable } from "../agency/parts.js";
import { ask } from "../shell/api.js";
import { path } from "../shell/day.js";
import { action, button, element, fill, list, make, offer, say, showDialog, table } from "../shell/dom.js";
import { clock, span } from "../shell/format.js";
import { invalid, readTime } from "../shell/forms.js";
import { breakCount, logged, pointName, points, stopTitle } from "./words.js";

export const page = { title: "Drivers", order: 41, roles: ["scheduler"], usesDay: true };
// Pull-outs and readings are no part of the day's revision, so the page asks for them by itself.
const REFRESH_MILLISECONDS = 2000;
const HEADINGS = ["Run", "Planned", "Driver", "Pull-out, odometer", "Stops reported", "Pull-in, odometer", "Log"];
const runPath = (kind, run) => path(`/${kind}/${encodeURIComponent(run)}`);
let drawn, askedAt = 0, sheet;

export function tick() {
  if (Date.now() - askedAt > REFRESH_MILLISECONDS) show().catch(() => {});
}

export async function show() {
  askedAt = Date.now();
  const address = path("/run-logs"), { runs, drivers, history } = await ask("GET", address);
  if (address !== path("/run-logs")) return;
  // Making the table again would close a list of drivers that is open, so progress is written into its cells.
  const layout = JSON.stringify([address, runs.map((run) => run.name), drivers]);
  if (layout !== drawn) {
    const rows = runs.map((run) => [
      run.name, "", driverChoice(run, drivers), "", "", "", button("Actual times", `Actual times of run ${run.name}`, () => openSheet(run.name)),
    ]);
    fill(element("drivers-runs"), table(HEADINGS, rows, "This day has no runs yet."));
    drawn = layout;
  }
  element("drivers-runs").querySelectorAll("tbody tr").forEach((row, index) => showProgress(row, runs[index]));
  const faults = runs.flatMap((run) => run.faults.map((fault) => `Run ${run.name}: ${fault}`));
  fill(element("drivers-faults"), list(faults));
  element("drivers-faults").hidden = !faults.length;
  fill(element("drivers-history"), historyTable(history));
}

function showProgress({ cells }, run) {
  const texts = [run.name, span(run.start, run.end), null, logged(run.log.pull_out), `${run.closed_stops} of ${run.stops}`, logged(run.log.pull_in)];
  texts.forEach((text, column) => text === null || (cells[column].textContent = text));
  const select = cells[2].firstChild;
  if (select !== document.activeElement && !select.unsaved) select.value = run.driver ?? "";
}

function driverChoice(run, drivers) {
  const select = make("select", { ariaLabel: `Driver of run ${run.name}`, unsaved: 0 }), address = runPath("drivers", run.name);
  const names = new Set([...drivers, run.driver].filter(Boolean));
  let saving = Promise.resolve();
  offer(select, [["", "Nobody"], ...[...names].map((name) => [name, name])]);
  // Arrow keys change the choice in quick succession, and the last one must be saved last.
  select.onchange = () => {
    const driver = select.value || null;
    select.unsaved += 1;
    saving = saving.then(action(async () => {
      await ask("PUT", address, { driver });
      say(driver ? `${driver} drives run ${run.name}.` : `Run ${run.name} has no driver.`);
    })).then(() => (select.unsaved -= 1));
  };
  return select;
}

const entry = (ariaLabel, value, more) => make("input", { ariaLabel, defaultValue: value ?? "", autocomplete: "off", ...more });
const isEdited = (input) => input.value !== input.defaultValue || input.checked !== input.defaultChecked;

async function openSheet(name) {
  const address = runPath("run-logs", name), run = await ask("GET", address);
  const log = points(Math.max(run.breaks.length, breakCount(run.log) + 1)).map((point) => ({
    point, logged: run.log[point],
    time: entry(`${pointName(point)}: time`, clock(run.log[point]?.time)),
    odometer: entry(`${pointName(point)}: odometer`, run.log[point]?.odometer, { type: "number", min: 0, step: "any" }),
  }));
  const stops = run.stops.map((stop) => ({
    stop,
    arrived: entry(`${stopTitle(stop)}: arrived`, clock(stop.arrived)),
    departed: entry(`${stopTitle(stop)}: left`, clock(stop.departed)),
    noShow: entry(`${stopTitle(stop)}: no-show`, "", { type: "checkbox", defaultChecked: stop.no_show, disabled: stop.no_show }),
  }));
  sheet = { address, log, stops };
  element("drivers-dialog-title").textContent = `Run ${name}: actual times`;
  fill(element("drivers-log"), table(["Point", "Time", `Odometer (${run.distance_unit})`], log.map((one) => [pointName(one.point), one.time, one.odometer])));
  fill(element("drivers-stops"), table(["Planned", "Stop", "Arrived", "Left", "No-show"], stops.map(({ stop, arrived, departed, noShow }) => (
    [clock(stop.time), stopTitle(stop), arrived, departed, stop.kind === "pickup" && noShow]))));
  showDialog(element("drivers-dialog"));
}

async function editedTime(input) {
  if (!isEdited(input)) return null;
  if (!input.value.trim()) throw invalid(input, "A stop's time can be corrected, but not removed.");
  return readTime(input);
}

// Only what was edited is sent, since the driver's phone may have reported more while the sheet was open.
element("drivers-sheet").onsubmit = action(async () => {
  const log = {}, stops = [];
  for (const { point, logged, time, odometer } of sheet.log.filter((one) => isEdited(one.time) || isEdited(one.odometer))) {
    log[point] = { time: (isEdited(time) ? await readTime(time) : logged?.time) || null, odometer: odometer.value ? Number(odometer.value) : null };
  }
  for (const { stop, arrived, departed, noShow } of sheet.stops.filter((one) => [one.arrived, one.departed, one.noShow].some(isEdited))) {
    const times = { arrived: await editedTime(arrived), departed: await editedTime(departed) };
    stops.push({ trip_id: stop.trip_id, kind: stop.kind, no_show: noShow.checked, ...times });
  }
  await ask("PATCH", sheet.address, { log, stops });
  element("drivers-dialog").close();
  say("Saved the actual times.");
  await show();
});
