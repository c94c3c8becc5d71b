// Riders: find a record, change it, export it or erase it.

import { ask, download } from "../shell/api.js";
import { day, go } from "../shell/day.js";
import { action, button, complain, element, fill, say, table } from "../shell/dom.js";
import { capitalized, counted, placeName } from "../shell/format.js";
import { confirmed, field, readTime } from "../shell/forms.js";
import { pointIn, readPlace } from "../shell/places.js";
import { historyTable, legFields, rowEditor, warn } from "./parts.js";
import { offerImport } from "./rider-import.js";

export const page = { title: "Riders", order: 51, roles: ["scheduler", "call-taker"] };
const AIDS = ["none", "cane", "walker", "wheelchair", "scooter", "stretcher"].map((aid) => [aid, capitalized(aid)]);
const TEXTS = ["name", "phone", "notes"], DATES = ["eligible_from", "eligible_until"];
const MOST_SHOWN = 30;
const form = element("riders-form"), query = element("riders-search").elements.q;
const pathOf = (id) => `/riders/${encodeURIComponent(id)}`;
const shownAs = ({ address, lat, lon }) => placeName({ key: address, lat, lon });
let rider = null, matches = [];

const places = rowEditor("Place", (place) => [
  field("Label", { name: "label", value: place.label ?? "", required: true, maxLength: 200 }),
  field("Address or coordinates", { name: "where", value: place.label ? shownAs(place) : "", required: true, size: 36 }),
]);
const legs = rowEditor("Trip", (leg, before) => legFields(leg, before, "riders-labels"));

export async function show() {
  query.focus();
  await search();
  if (day.argument) await edit(await ask("GET", pathOf(day.argument)));
}

async function search() {
  const asked = query.value, { riders, total } = await ask("GET", `/riders?limit=${MOST_SHOWN}&q=${encodeURIComponent(asked)}`);
  // An answer may be overtaken by that to a later keystroke.
  if (asked !== query.value) return;
  matches = riders;
  element("riders-count").textContent = counted(total, "rider") + (total > riders.length ? `; the first ${riders.length} are shown` : "");
  const rows = riders.map((one) => [button(one.name, `Open ${one.name}, ${one.rider_id}`, () => edit(one)), one.phone, one.rider_id]);
  fill(element("riders-found"), table(["Name", "Phone", "Id"], rows));
}

async function edit(record) {
  const fields = form.elements;
  rider = record;
  form.hidden = false;
  element("riders-name").textContent = record?.name ?? "New rider";
  for (const name of [...TEXTS, ...DATES, "rider_id", "boarding_minutes"]) fields[name].value = record?.[name] ?? "";
  fields.rider_id.readOnly = Boolean(record);
  fields.mobility_aid.value = record?.mobility_aid ?? "none";
  fields.attendant.checked = Boolean(record?.attendant);
  fields.needs.value = record?.needs.join(", ") ?? "";
  places.set(record?.places ?? []);
  legs.set(record?.usual_trip ?? []);
  for (const part of form.querySelectorAll(".stored-only")) part.hidden = !record;
  warn(element("riders-warnings"), record?.warnings ?? []);
  (record ? element("riders-name") : fields.name).focus();
  if (record) fill(element("riders-history"), historyTable(await ask("GET", `${pathOf(record.rider_id)}/history`)));
}

// A place that is as it was stored is not looked up again.
async function readSavedPlace({ label, where }) {
  const stored = rider?.places.find((place) => shownAs(place) === where.value.trim());
  if (stored) return { ...stored, label: label.value };
  const { key, lat, lon } = pointIn(where.value) ?? (await readPlace(where));
  return { label: label.value, address: key, ...((lat || lon) && { lat, lon }) };
}

async function readForm() {
  const fields = form.elements;
  return {
    ...Object.fromEntries([...TEXTS.map((name) => [name, fields[name].value]), ...DATES.map((name) => [name, fields[name].value || null])]),
    mobility_aid: fields.mobility_aid.value,
    attendant: fields.attendant.checked,
    needs: fields.needs.value.split(",").map((need) => need.trim()).filter(Boolean),
    boarding_minutes: fields.boarding_minutes.value ? fields.boarding_minutes.valueAsNumber : null,
    places: await places.read(readSavedPlace),
    usual_trip: await legs.read(async ({ pickup, dropoff, kind, time }) => (
      { pickup: pickup.value, dropoff: dropoff.value, kind: kind.value, time: kind.value === "will_call" ? "" : await readTime(time) }
    )),
  };
}

form.onsubmit = action(async () => {
  const record = await readForm(), id = form.elements.rider_id.value.trim();
  const holder = id && !rider && (await ask("GET", `/riders?limit=1&q=${encodeURIComponent(id)}`)).riders[0];
  if (holder?.rider_id === id) throw new Error(`The id ${id} is ${holder.name}'s.`);
  await edit(await (id ? ask("PUT", pathOf(id), record) : ask("POST", "/riders", record)));
  say(`Saved ${rider.name}.`);
  await search();
});

element("riders-erase").onclick = action(async () => {
  const effect = "Their record and standing orders are deleted, and their trips still to come are cancelled. "
    + "Past trips stay in the figures without their name, phone or addresses. This cannot be undone.";
  if (!(await confirmed(`Erase the data of ${rider.name}?`, "Erase", effect))) return;
  await ask("DELETE", pathOf(rider.rider_id));
  form.reset();
  form.hidden = true;
  query.value = "";
  query.focus();
  say("The rider's data is erased.");
  await search();
});

element("riders-export").onclick = action(() => download(`${pathOf(rider.rider_id)}/export`, "rider.json"));
element("riders-order").onclick = () => go("standing-orders", day.name, rider.rider_id);
element("riders-new").onclick = action(() => edit(null));
element("riders-search").onsubmit = action(() => search().then(() => matches.length && edit(matches[0])));
query.oninput = () => search().catch((error) => complain(error.message));
element("riders-legs").addEventListener("focusin", async () => {
  element("riders-labels").replaceChildren(...(await places.read(({ label }) => new Option(label.value))));
});
element("riders-places").append(places.node);
element("riders-legs").append(legs.node);
element("riders-fields").append(
  field("Name", { name: "name", required: true, maxLength: 200 }),
  field("Phone", { name: "phone", type: "tel", maxLength: 100 }),
  field("Rider id", { name: "rider_id", placeholder: "The desk gives one", maxLength: 200 }),
  field("Mobility aid", { name: "mobility_aid", options: AIDS }),
  field("Travels with an attendant", { name: "attendant", type: "checkbox" }),
  field("Boarding minutes", { name: "boarding_minutes", type: "number", min: 0, max: 120, step: "any" }),
  field("Eligible from", { name: "eligible_from", type: "date" }),
  field("Eligible until", { name: "eligible_until", type: "date" }),
  field("Vehicle features needed", { name: "needs" }),
);
offerImport(search);
