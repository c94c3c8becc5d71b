// Import: from an export to days of trips.

import { ask } from "../shell/api.js";
import { SAMPLE, day, desk, go, today } from "../shell/day.js";
import { action, button, element, fill, make, offer, say, table } from "../shell/dom.js";
import { counted, display, longDate } from "../shell/format.js";
import { decidePlace } from "../shell/places.js";
import { hasRole } from "../shell/user.js";
import { upload } from "./export.js";

export const page = { title: "Import", order: 42, roles: ["scheduler"] };

const ALL_DAYS = "all", MOST_ADDRESSES = 50;
const editsService = () => desk.edits_service && hasRole("administrator");
// The export's days, and the headers that the user has said hold no mobility aid.
let days = [], dismissed = [];

export async function show() {
  element("import-first").hidden = desk.has_service || !editsService();
  element("import-remap").hidden = !editsService();
  if (day.argument === "export" && upload.export && desk.has_service) await survey();
}

async function receive(file) {
  if (!file) return;
  element("import-survey").hidden = true;
  element("import-file").value = "";
  Object.assign(upload, await ask("POST", "/exports", file), { name: file.name });
  dismissed = [];
  if (desk.has_service) await survey();
  else if (editsService()) chooseColumns();
  else throw new Error("An administrator must set up the service first.");
}

const chooseColumns = () => go("setup", day.name, "export");

async function survey() {
  element("import-survey").hidden = false;
  element("import-title").textContent = `What ${upload.name} holds`;
  element("import-form").hidden = true;
  for (const id of ["mobility", "warnings", "addresses", "faults", "outcome"]) fill(element(`import-${id}`));
  const query = new URLSearchParams(dismissed.map((header) => ["dismissed", header]));
  const found = await ask("GET", `/exports/${upload.export}?${query}`);
  element("import-title").focus();
  if (found.unmapped_mobility.length) return fill(element("import-mobility"), ...found.unmapped_mobility.map(mobilityQuestion));
  fill(element("import-warnings"), ...found.warnings.map((text) => make("p", { className: "caution" }, text)));
  showFaults(found);
  showDays(found);
  if (days.length && found.fault_count && display.has_address_book) await showUnknownAddresses();
}

function mobilityQuestion(header) {
  const dismiss = () => dismissed.push(header) && survey();
  return make("div", { className: "alarm row" },
    make("p", { className: "grow" }, `The column "${header}" is not read, and may say who needs a wheelchair or a stretcher.`),
    editsService() && button("Say what it holds", `Say what it holds: ${header}`, chooseColumns),
    button("It holds no mobility aid", `It holds no mobility aid: ${header}`, dismiss));
}

function showFaults({ faults, fault_count: count }) {
  const more = count > faults.length && make("p", {}, `These are the first ${faults.length} of ${count} faults.`);
  const rows = faults.map(({ row, cause }) => [row ?? "Header", cause]);
  fill(element("import-faults"), table(["Row", "Fault"], rows, "No row has a fault."), more);
  element("import-skipping").hidden = !count;
  element("import-skip").checked = false;
}

function showDays(found) {
  days = found.days;
  const described = ({ label, trips, left_out }) => `${label || "All rows"}: ${counted(trips, "trip")}${left_out ? `, ${left_out} called off` : ""}`;
  const total = days.reduce((sum, one) => sum + one.trips, 0);
  const all = days.length > 1 && days.every((one) => one.date) ? [[ALL_DAYS, `All ${days.length} days: ${counted(total, "trip")}`]] : [];
  offer(element("import-label"), [...all, ...days.map((one, index) => [String(index), described(one)])]);
  element("import-form").hidden = !days.length;
  suggestDate();
}

async function showUnknownAddresses() {
  const unknown = await ask("GET", `/exports/${upload.export}/addresses`);
  const rows = unknown.slice(0, MOST_ADDRESSES).map((found) => [
    found.address.text, found.suggestions[0]?.key,
    button("Place it", `Place it: ${found.address.text}`, async () => (await decidePlace(found)) && survey()),
  ]);
  if (rows.length) fill(element("import-addresses"), make("h3", {}, `${counted(unknown.length, "address", "addresses")} to place`), table(["Address", "Perhaps", "Action"], rows));
}

function suggestDate() {
  const chosen = days[element("import-label").value];
  element("import-dating").hidden = !chosen;
  Object.assign(element("import-date"), { required: Boolean(chosen), value: chosen?.date ?? (day.name === SAMPLE ? today() : day.name) });
}

async function importChosen() {
  const chosen = days[element("import-label").value], date = element("import-date").value;
  const choice = { export: upload.export, skip_bad_rows: element("import-skip").checked, dismissed };
  if (chosen) {
    say(`${(await ask("POST", `/days/${date}/imports`, { ...choice, label: chosen.label })).summary}.`);
    return go("plan", date);
  }
  const rows = (await ask("POST", "/imports", choice)).days.map(({ date, label, trips, error }) => [
    date ? make("a", { href: `#plan/${date}` }, longDate(date)) : label,
    error ? make("span", { className: "late" }, `Not imported: ${error}`) : `Imported ${counted(trips, "trip")}`,
  ]);
  fill(element("import-outcome"), table(["Day", "Outcome"], rows));
  element("import-outcome").querySelector("a")?.focus();
}

element("import-file").onchange = action(() => receive(element("import-file").files[0]));
element("import-drop").ondragover = (event) => event.preventDefault();
element("import-drop").ondrop = (event) => {
  event.preventDefault();
  action(() => receive(event.dataTransfer.files[0]))();
};
element("import-label").onchange = suggestDate;
element("import-remap").onclick = chooseColumns;
element("import-form").onsubmit = action(importChosen);
element("import-sample").onclick = action(async () => {
  await ask("POST", "/sample");
  go("plan", SAMPLE);
});
