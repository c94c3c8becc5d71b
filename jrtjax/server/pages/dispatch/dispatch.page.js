// Dispatch: news from the road becomes a proposal, which changes nothing until it is accepted.

import { ask } from "../shell/api.js";
import { day, drawn, edit, path, refresh, today } from "../shell/day.js";
import { action, button, element, fill, list, make, minute, offer, showDialog, table } from "../shell/dom.js";

export const page = { title: "Dispatch", order: 40, roles: ["scheduler", "viewer"], usesDay: true };

const dialog = element("proposal"), clock = element("now");
const seconds = (time) => time.split(":").reduce((sum, part, index) => sum + part * 60 ** (2 - index), 0);
// Whether the dispatcher has typed a time, which then stands until its news is accepted.
let typed = false, proposal;

export function tick() {
  if (typed || document.activeElement === clock) return;
  clock.value = day.name === today() ? new Date().toTimeString().slice(0, 5) : minute(day.view.now ?? "");
}

export async function show() {
  const { view } = day, runs = view.runs.filter((run) => run.stops.length);
  offer(element("run"), runs.map((run) => [run.name, run.in_service ? run.name : `${run.name}, out of service`]));
  const run = runs[element("run").selectedIndex];
  element("last-news").textContent = view.now ? `The last news was at ${minute(view.now)}.` : "The first news that you accept ends planning for this day.";
  element("run-title").textContent = run ? `Stops of run ${run.name}` : "Stops";
  const trips = new Map(view.trips.map((trip) => [trip.trip_id, trip]));
  const rows = (run?.stops ?? []).map((stop) => stopRow(stop, trips.get(stop.trip_id)));
  fill(element("stops"), table(["Time", "Stop", "Trip", "Rider", "Place", "News"], rows, "No run has any stops."));
  const calls = view.trips.filter((trip) => trip.awaits_call).map(({ trip_id, rider_id }) => [
    trip_id, rider_id, button("Ready", `Ready: ${trip_id}`, () => report({ ready: { [trip_id]: clock.value } })),
  ]);
  fill(element("will-calls"), table(["Trip", "Rider", "News"], calls, "No will-call trip is waiting."));
  const { charts } = await drawn(), chosen = charts.shifts.find((shift) => shift.name === run?.name);
  element("live-timeline").parentElement.hidden = !chosen;
  if (chosen) await Charts.drawTimeline(element("live-timeline"), charts, { chosen, now: view.now ? seconds(view.now) : undefined, onChoose });
}

function onChoose(shift) {
  element("run").value = shift.name;
  show();
}

function stopRow({ trip_id, kind, time, reported }, trip) {
  const { key, lat, lon } = trip[kind].place, what = kind === "pickup" ? "Pick up" : "Drop off";
  const news = reported ? make("span", { className: "mark" }, "done") : [
    button("Done", `Done: ${what.toLowerCase()} ${trip_id}`, () => report({ done: [{ trip_id, kind, time: clock.value }] })),
    kind === "pickup" && button("No-show", `No-show: ${trip_id}`, () => report({ no_show: [trip_id] })),
  ];
  return [minute(time), what, trip_id, trip.rider_id, key || `${lat}, ${lon}`, news];
}

async function report(news) {
  if (!clock.value) {
    clock.focus();
    throw new Error("First give the time now, such as 10:30.");
  }
  try {
    proposal = await ask("POST", path("/proposals"), { now: clock.value, ...news }, day.view.revision);
  } finally {
    await refresh();
  }
  const { summary, broken_promises: broken, new_faults: faults } = proposal;
  const changes = proposal.changes.map(({ message }) => message).filter((message) => !broken.includes(message));
  const warning = (heading, lines) => make("div", { className: "refusal" }, make("b", {}, heading), list(lines));
  element("proposal-title").textContent = summary;
  element("proposed").replaceChildren(
    broken.length ? warning("Ring these riders:", broken) : make("p", { className: "promise" }, "Every promise from now on is kept."),
    faults.length ? warning("With this news, these rules are broken:", faults) : "",
    changes.length ? list(changes) : make("p", {}, "No other trip moves."),
  );
  showDialog(dialog);
  element("accept").focus();
}

clock.oninput = () => (typed = true);
element("run").onchange = action(show);
element("late").onsubmit = action(() => report({ late: { [element("run").value]: element("minutes").valueAsNumber } }));
element("out-of-service").onclick = action(() => report({ out_of_service: [element("run").value] }));
element("accept").onclick = action(async () => {
  await edit("POST", `/proposals/${proposal.proposal}/acceptance`);
  typed = false;
  dialog.close();
});
