// Set-up: the form that writes the service file, and the stored days. The desk says which settings the form has.

import { upload } from "../import/export.js";
import { ask, download } from "../shell/api.js";
import { day, desk, go, loadDesk, today } from "../shell/day.js";
import { action, element, make, offer, say } from "../shell/dom.js";
import { capitalized, display, longDate } from "../shell/format.js";
import { confirmed, field, invalid } from "../shell/forms.js";
import { buildSection } from "./sections.js";

export const page = { title: "Set-up", order: 70, roles: [] };

const form = element("setup-form"), COLUMN_WORDS = { lat: "latitude", lon: "longitude", dropoff: "drop-off" };
// The export and the columns chosen for it, and the built sections.
let source, built;

export async function show() {
  offer(element("setup-day"), desk.days.map((name) => [name, longDate(name)]).reverse());
  element("setup-data").hidden = !desk.has_service;
  element("setup-erase").hidden = !desk.days.length;
  element("setup-fixed").hidden = desk.edits_service;
  form.hidden = true;
  if (!desk.edits_service) return;
  source = { export: day.argument === "export" ? upload.export : null, columns: {} };
  element("setup-note").textContent = desk.has_service
    ? "A change holds as soon as it is saved, for today and later days. Past days keep their rules."
    : "Check the essentials, which are guesses until you do. All the rest can wait.";
  built = new Map();
  await load();
  form.hidden = false;
  element("setup-title").focus();
}

// Another choice of columns brings other codes, and for a first service other guesses. What the user has changed stays.
async function load() {
  const shown = await ask("POST", "/service/form", source), earlier = built;
  showColumns(shown);
  if (!desk.has_service) guessFromBrowser(shown.sections.flatMap((section) => section.fields));
  built = new Map(shown.sections.map((section, index) => {
    const name = JSON.stringify([section.title, section.fields.map(({ key }) => key)]);
    const open = index === 0 || (Boolean(source.export) && section.fields[0]?.kind === "code");
    return [name, earlier.get(name)?.edited ? earlier.get(name) : buildSection(section, open)];
  }));
  element("setup-sections").replaceChildren(...[...built.values()].map(({ node }) => node));
}

function guessFromBrowser(settings) {
  const { timeZone, hour12 } = new Intl.DateTimeFormat(undefined, { hour: "numeric" }).resolvedOptions();
  const inMiles = ["US", "GB"].includes(new Intl.Locale(navigator.language).region);
  const guesses = { "bookings.time_zone": timeZone, "display.clock": hour12 ? "12" : "24", "travel.distance_unit": inMiles ? "miles" : "km" };
  for (const setting of settings) setting.value ||= guesses[setting.key.join(".")] ?? "";
}

function showColumns({ headers, columns, missing }) {
  const choices = Object.entries(columns).map(([column, own]) => columnChoice(column, own, headers, missing.includes(column)));
  const used = choices.filter(({ control }) => control.value || control.required);
  element("setup-columns").hidden = !source.export;
  element("setup-used-columns").replaceChildren(...used);
  element("setup-other-columns").replaceChildren(...choices.filter((choice) => !used.includes(choice)));
}

function columnChoice(column, own, headers, needed) {
  const listed = [...new Set(headers)].filter(Boolean).map((header) => [header]).concat(own.length > 1 ? [own] : []);
  const options = [["", needed ? "Needed: choose one" : "Not used"], ...listed.map((one) => [JSON.stringify(one), one.join(" + ")])];
  const label = capitalized(column.split("_").map((word) => COLUMN_WORDS[word] ?? word).join(" "));
  const choice = field(label, { options, name: column, value: own.length ? JSON.stringify(own) : "", required: needed, ariaInvalid: String(needed) });
  choice.control.onchange = action(async () => {
    source.columns[column] = JSON.parse(choice.control.value || "[]");
    await load();
    form.elements[column].closest("details")?.setAttribute("open", "");
    form.elements[column].focus();
  });
  return choice;
}

async function save() {
  const sections = [...built.values()], controls = sections.flatMap((section) => section.controls), values = [];
  for (const { key, read } of controls) values.push({ key, value: await read() });
  try {
    await ask("PUT", "/service", { ...source, values, removed_rows: sections.flatMap((section) => section.removedRows) });
  } catch (error) {
    const control = controls.find(({ key }) => key.join(".") === error.faults?.[0]?.field);
    const causes = error.faults?.map(({ cause }) => cause).join("\n");
    throw control ? invalid(control.input, causes) : new Error(causes ?? error.message);
  }
  const isFirst = !desk.has_service;
  Object.assign(display, await ask("GET", "/display"));
  await loadDesk();
  say("The service is saved.");
  if (source.export) go("import", day.name, "export");
  else if (isFirst) go("book", today());
  else await show();
}

async function erase() {
  const name = element("setup-day").value;
  if (!(await confirmed(`Erase ${longDate(name)}?`, "Erase for good", "Its trips and its history go, and this cannot be undone."))) return;
  await ask("DELETE", `/days/${name}`, undefined, "*");
  say(`Erased ${longDate(name)}.`);
  await loadDesk();
  await show();
}

form.onsubmit = action(save);
// The browser cannot show why a field is refused while its section is folded.
form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
element("setup-time-zones").append(...Intl.supportedValuesOf("timeZone").map((name) => make("option", { value: name })));
element("setup-backup").onclick = action(() => download("/backup", `desk-${today()}.sqlite`));
element("setup-erase").onsubmit = action(erase);
