// Start: from an export to a day of trips.

import { ask, download } from "../shell/api.js";
import { SAMPLE, day, edit, go, today } from "../shell/day.js";
import { action, button, element, fill, make, offer, say, table } from "../shell/dom.js";
import { showForm } from "./service.js";

export const page = { title: "Start", order: 60, roles: ["scheduler"], usesDay: true };

let overview, held = null, days = [];

export async function show() {
  overview = await ask("GET", "/days");
  fill(element("days"), ...overview.days.slice(-30).map((name) => button(name, `Open ${name}`, () => go("plan", name))));
  element("edit-service").hidden = !(overview.has_service && overview.edits_service);
  element("remap").hidden = !overview.edits_service;
  element("erase").hidden = !overview.days.includes(day.name);
  element("erase").textContent = `Erase ${day.name}`;
}

async function receive(file) {
  if (!file) return;
  element("survey").hidden = element("service").hidden = true;
  element("export").value = "";
  held = (await ask("POST", "/exports", file)).export;
  await (overview.has_service ? survey() : showForm(held, survey));
}

async function survey() {
  await show();
  element("survey").hidden = false;
  element("import").hidden = true;
  fill(element("export-faults"));
  const found = await ask("GET", `/exports/${held}`), count = found.fault_count;
  const rows = found.faults.map(({ row, field, cause }) => [row ?? "Header", field, cause]);
  const more = count > rows.length && make("p", {}, `These are the first ${rows.length} of ${count} faults.`);
  fill(element("export-faults"), table(["Row", "Column", "Fault"], rows, "No row has a fault."), more || "");
  days = found.days;
  const described = ({ label, trips, left_out }) => `${label || "All rows"}: ${trips} trips${left_out ? `, ${left_out} called off` : ""}`;
  offer(element("label"), days.map((one) => [one.label, described(one)]));
  element("import").hidden = !days.length;
  element("skipping").hidden = !count;
  element("skip").checked = false;
  suggestDate();
  element("survey").querySelector("h2").focus();
}

function suggestDate() {
  element("import-date").value = days[element("label").selectedIndex]?.date ?? (day.name === SAMPLE ? today() : day.name);
}

element("export").onchange = action(() => receive(element("export").files[0]));
element("drop").ondragover = (event) => event.preventDefault();
element("drop").ondrop = (event) => {
  event.preventDefault();
  action(() => receive(event.dataTransfer.files[0]))();
};
element("label").onchange = suggestDate;
element("remap").onclick = action(() => showForm(held, survey));
element("edit-service").onclick = action(() => showForm(null, show));
element("import").onsubmit = action(async () => {
  const name = element("import-date").value;
  const choice = { export: held, label: element("label").value, skip_bad_rows: element("skip").checked };
  say(`${(await ask("POST", `/days/${name}/imports`, choice)).summary}. Solve to plan them.`);
  go("plan", name);
});
element("open-sample").onclick = action(async () => {
  await ask("POST", "/sample");
  go("plan", SAMPLE);
});
element("backup").onclick = action(() => download("/backup", `desk-${today()}.sqlite`));
element("erase").onclick = action(() => confirm(`Erase ${day.name} and its history? This cannot be undone.`) && edit("DELETE", ""));
