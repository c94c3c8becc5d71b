// The driver's page: the next stop, all the stops, and the run's log. It draws from what the phone keeps, and so needs no signal.

import { action, complain, element, list, make } from "../shell/dom.js";
import { clock, counted, display, span } from "../shell/format.js";
import { SignedOut, fetchRun, forget, keep, keepPageFiles, kept, notify, presentRun, queue, sendTaps, waitingTaps } from "./queue.js";
import { breakCount, changesBetween, logged, pointName, points, stopKey, stopTitle } from "./words.js";

const POLL_MILLISECONDS = 3000;
// New buttons ignore taps for so long, or a double tap would close the next stop too.
const GUARD_MILLISECONDS = 800;
const token = (sessionStorage.token ||= kept().token ?? "");
// `identified` is set once the desk has said whose the token is: the kept taps may be those of the phone's last driver.
let identified = false, reached = true, chosenStop = null, correctedPoint = null, exchanges = Promise.resolve();

const press = (text, work, className = "") => make("button", { type: "button", className, onclick: action(work) }, text);

function tap(members, words) {
  queue(members, words);
  correctedPoint = null;
  if (members.action !== "arrived") chosenStop = null;
  draw();
  exchange();
}

// A part is made again only when `basis` changes, so that a poll never takes away a half-typed reading.
function redraw(id, basis, children) {
  const part = element(id), text = JSON.stringify([basis, display.clock]);
  if (part.basis === text) return;
  const focused = part.contains(document.activeElement);
  part.basis = text;
  part.replaceChildren(...children().filter(Boolean));
  part.hidden = !part.firstChild && id !== "notices";
  if (focused) part.querySelector("h2")?.focus();
}

const heading = (text) => make("h2", { tabIndex: -1 }, text);

function odometerForm(run, point, label, buttonText) {
  const value = run.log[point]?.odometer ?? "";
  const input = make("input", { inputMode: "decimal", autocomplete: "off", value, required: !["pull_out", "pull_in"].includes(point) });
  const onsubmit = action(() => {
    const text = input.value.trim().replace(/,(?=\d{3}(\D|$))/g, "").replace(",", ".");
    if (!/^(\d{1,7}(\.\d*)?)?$/.test(text)) throw new Error("Type the odometer's reading as a number, such as 48210.5.");
    tap({ action: point, odometer: text ? Number(text) : null }, pointName(point));
  });
  return make("form", { className: "stack", onsubmit },
    make("label", {}, `${label} (${run.distance_unit})`, input), make("button", { className: "main" }, buttonText));
}

function stopCard(stop, isNext) {
  const report = (name, text, className) => press(text, () => (
    tap({ action: name, trip_id: stop.trip_id, kind: stop.kind }, `${text} for “${stopTitle(stop)}”`)), className);
  const atStop = Boolean(stop.atStop || stop.arrived);
  const buttons = [report("arrived", "Arrived", atStop ? "" : "main"), report("done", "Done", atStop ? "main" : "")];
  if (stop.kind === "pickup") buttons.push(report("no_show", "No-show", "apart"));
  const window = stop.kind === "pickup" ? `window ${span(stop.earliest, stop.latest)}` : `by ${clock(stop.latest)}`;
  for (const one of buttons) one.disabled = true;
  setTimeout(() => buttons.slice(atStop ? 1 : 0).forEach((one) => (one.disabled = false)), GUARD_MILLISECONDS);
  return [
    make("p", {}, `${isNext ? "Next stop" : "Chosen stop"}: `, make("b", {}, clock(stop.time)), `, ${window}`),
    heading(stopTitle(stop)),
    make("div", { className: "place" }, stop.place),
    make("div", {}, stop.party),
    stop.notes.length && make("div", { className: "notes" }, list(stop.notes)),
    make("div", { className: "taps" },
      make("a", { href: stop.directions, target: "_blank", rel: "noreferrer" }, "Navigate"),
      stop.phone && make("a", { href: `tel:${stop.phone.split(/[a-z]/i)[0].replace(/[^\d+]/g, "")}` }, "Call rider")),
    make("div", { className: "taps" }, ...buttons),
  ];
}

// The first open stop after the last closed one. Any open before that were skipped, or made by the paper manifest.
function nextStop({ stops }) {
  return stops.slice(stops.findLastIndex((stop) => stop.closed) + 1)[0];
}

function drawStep(run) {
  const step = (basis, children) => redraw("step", [run?.date, run?.name, basis], children);
  if (!run) return step(kept().driver, () => [heading(kept().driver ? "You have no run today" : "Waiting for the desk"), make("p", {}, "Your run appears here when Dispatch assigns it.")]);
  const next = nextStop(run), rest = breakCount(run.log);
  const stop = run.stops.find((one) => !one.closed && stopKey(one) === chosenStop) ?? next;
  if (!run.log.pull_out) {
    return step(["out", run.start], () => [heading(`Pull out at ${clock(run.start)}`), odometerForm(run, "pull_out", "Odometer", "Pull out")]);
  }
  if (rest && !run.log[`break_${rest}_end`]) {
    return step(rest, () => [heading("On a break"), press("End break", () => tap({ action: `break_${rest}_end`, odometer: null }, "End break"), "main")]);
  }
  if (stop) return step([{ ...stop, atStop: Boolean(stop.atStop || stop.arrived), arrived: null }, stop === next], () => stopCard(stop, stop === next));
  if (!run.log.pull_in) return step("in", () => [heading("Return to the depot"), odometerForm(run, "pull_in", "Odometer", "Pull in")]);
  return step("over", () => [heading("Your run is finished")]);
}

// The readings that bound the revenue miles are asked for beside the stops, and hold up no tap.
function drawAsked(run) {
  const lacks = (point) => (run.log[point]?.odometer ?? null) === null, begun = run?.stops.filter((stop) => stop.closed || stop.atStop || stop.arrived).length;
  const due = begun && !run.log.pull_in && (!nextStop(run) ? "last_dropoff" : begun === 1 && "first_pickup");
  const point = run && (correctedPoint ?? (due && lacks(due) && due));
  redraw("asked", point, () => [point && make("div", { className: "card" }, odometerForm(run, point, `Odometer at ${pointName(point).toLowerCase()}`, "Save reading"))]);
}

function stopList(run) {
  const next = run.stops.indexOf(nextStop(run));
  const lines = run.stops.map((stop, index) => {
    const state = stop.no_show ? "No-show" : stop.closed ? "Done" : next < 0 || index < next ? "Not reported" : "";
    const text = [make("b", {}, clock(stop.time)), ` ${stopTitle(stop)} `, state && make("span", { className: stop.closed ? "mark" : "tag" }, state), make("small", {}, stop.place)];
    const choose = () => {
      chosenStop = stopKey(stop);
      draw();
      element("step").querySelector("h2").focus();
    };
    return [stop.time, stop.closed ? make("div", {}, ...text) : make("button", { type: "button", onclick: choose }, ...text)];
  });
  for (const { start, end } of run.breaks) {
    lines.splice(lines.filter(([time]) => time <= start).length, 0, [start, make("div", {}, make("b", {}, clock(start)), ` Break until ${clock(end)}`)]);
  }
  return [heading("All stops"), make("ol", {}, ...lines.map(([, line]) => make("li", {}, line)))];
}

function logList(run) {
  const rests = breakCount(run.log), resting = rests && !run.log[`break_${rests}_end`];
  const lines = points(rests).filter((point) => run.log[point] || (run.log.pull_out && /pickup|dropoff/.test(point))).map((point) => {
    const known = logged(run.log[point]);
    const enter = press("Odometer", () => {
      correctedPoint = point;
      draw();
      element("asked").querySelector("input").focus();
    });
    enter.ariaLabel = `Odometer: enter for ${pointName(point).toLowerCase()}`;
    return make("li", { className: "row" }, make("span", {}, pointName(point), known && `: ${known}`), enter);
  });
  return [
    heading("Run log"), make("ol", {}, ...lines),
    run.faults.length && make("div", { className: "alarm" }, list(run.faults)),
    !resting && !run.log.pull_in && press("Start break", () => tap({ action: `break_${rests + 1}_start`, odometer: null }, "Start break")),
  ];
}

function draw() {
  const { driver, notices = [], clock_hours: hours = 24 } = kept(), run = presentRun(), waiting = waitingTaps().length;
  const signal = [!reached && "No signal", waiting ? `${counted(waiting, "tap")} to send` : reached && "Up to date"].filter(Boolean).join(": ");
  display.clock = hours;
  element("run-title").textContent = run ? `Run ${run.name}${run.van && `, van ${run.van}`}` : "My run";
  element("driver-name").textContent = driver ?? "";
  if (element("signal").textContent !== signal) element("signal").textContent = signal;
  element("signal").className = reached ? "" : "lost";
  redraw("notices", notices, () => [notices.length && make("div", { className: "alarm stack" }, list(notices), press("Got it", () => {
    keep({ notices: [] });
    draw();
  }))]);
  drawStep(run);
  drawAsked(run);
  redraw("all-stops", [run?.stops, run?.breaks], () => (run ? stopList(run) : []));
  redraw("run-log", [run?.log, run?.faults], () => (run?.log.pull_out ? logList(run) : []));
}

async function refresh() {
  const answer = await fetchRun(token);
  if (answer && answer.driver !== kept().driver) forget();
  const changes = answer ? changesBetween(kept().run, answer.run) : [];
  // A phone may close the tab while its map is shown, so a driver's token outlasts the tab. Other roles' tokens do not.
  if (answer) keep(answer);
  if (kept().role === "driver" && kept().token !== token) keep({ token });
  if (changes.length) {
    notify(...changes);
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(300);
  }
  identified = true;
}

// One at a time, so that taps arrive in order and an older answer never replaces a newer one.
function exchange() {
  return (exchanges = exchanges.then(async () => {
    try {
      if (!identified) await refresh();
      await sendTaps(token);
      await refresh();
      reached = true;
    } catch (error) {
      if (error instanceof SignedOut) return leave();
      reached = false;
    }
    return draw();
  }).catch((error) => complain(error.message)));
}

function leave() {
  forget();
  sessionStorage.removeItem("token");
  location.replace("/#driver");
  return new Promise(() => {});
}

async function poll() {
  if (!document.hidden || waitingTaps().length) await exchange();
  setTimeout(poll, POLL_MILLISECONDS);
}

element("sign-out").onclick = action(async () => {
  await exchange();
  if (waitingTaps().length) throw new Error("Some taps are not sent yet. Sign out when you have a signal.");
  if (!reached) throw new Error("Signing out needs a signal.");
  await fetch("/api/session", { method: "DELETE", headers: { Authorization: `Bearer ${token}` } });
  leave();
});
element("problem").onclick = () => complain("");
addEventListener("online", exchange);
document.addEventListener("visibilitychange", () => document.hidden || exchange());
// What is kept belongs to whoever was signed in last, and is shown to another token only once the desk has answered.
if (kept().token === token || kept().role !== "driver") draw();
poll();
addEventListener("load", () => keepPageFiles().catch(() => {}));
