// The report's own timeline, map and manifests, for the chosen day.

import { ask } from "../shell/api.js";
import { day, path } from "../shell/day.js";
import { element, make, offer } from "../shell/dom.js";
import { moment } from "../shell/format.js";

const select = element("plan-run");
let scripts, charts, wanted;

// Plotly is five megabytes, so it loads only once a day has something to draw.
function loadScripts() {
  return (scripts ??= Promise.all(["plotly.js", "charts.js"].map((name) => new Promise((onload, onerror) => {
    document.head.append(make("script", { src: `/pages/${name}`, async: false, onload, onerror }));
  }))));
}

// `run` names the run to show, in place of the one shown so far. `risks` are the stops to mark.
export async function draw(run, risks) {
  wanted = run || wanted;
  const { view } = day, hasRuns = view.runs.some(({ stops }) => stops.length);
  const [drawing] = hasRuns ? await Promise.all([ask("GET", path("/drawing")), loadScripts()]) : [];
  if (view !== day.view) return;
  charts = drawing && Charts.readDay({ ...drawing.charts, risks: risks.map((stop) => [stop.trip_id, stop.kind, stop.late_chance]) });
  element("shifts").hidden = element("routes").hidden = !charts?.shifts.length;
  if (!charts?.shifts.length) return;
  element("map").hidden = !charts.mapped;
  element("routes").classList.toggle("unmapped", !charts.mapped);
  // The report's template has escaped every user's text in it.
  element("manifests").innerHTML = drawing.manifests;
  offer(select, charts.shifts.map((shift) => [shift.name, shift.title]));
  const asked = charts.shifts.find((shift) => shift.name === wanted);
  wanted = "";
  if (asked) element("plan-print-one").focus();
  await choose(asked ?? charts.shifts[select.selectedIndex]);
}

function choose(chosen) {
  select.selectedIndex = chosen.index;
  document.querySelectorAll(".manifest").forEach((manifest, index) => manifest.classList.toggle("chosen", index === chosen.index));
  const options = { chosen, onChoose: choose };
  return Promise.all([Charts.drawTimeline(element("timeline"), charts, options), charts.mapped && Charts.drawMap(element("map"), charts, options)]);
}

function print(which) {
  document.body.dataset.printing = which;
  window.print();
}

select.onchange = () => choose(charts.shifts[select.selectedIndex]);
element("plan-print-one").onclick = () => print("chosen");
element("plan-print-all").onclick = () => print("all");
addEventListener("afterprint", () => delete document.body.dataset.printing);
addEventListener("beforeprint", () => {
  for (const stamp of document.querySelectorAll(".print-time")) stamp.textContent = `Printed ${moment(Date.now())}`;
});
