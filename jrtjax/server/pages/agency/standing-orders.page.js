// Standing orders: a rider's weekly trips, entered once.

import { ask } from "../shell/api.js";
import { day, today } from "../shell/day.js";
import { action, button, complain, element, fill, list, make, say, table } from "../shell/dom.js";
import { counted, longDate } from "../shell/format.js";
import { confirmed, field, invalid } from "../shell/forms.js";
import { rowOfUsualLeg, tripsEditor } from "./order-trips.js";
import { WEEKDAYS, historyTable, rowEditor } from "./parts.js";

export const page = { title: "Standing orders", order: 52, roles: ["scheduler", "call-taker"] };
const form = element("orders-form"), fields = form.elements, filter = element("orders-filter");
const pathOf = (id) => `/standing-orders/${encodeURIComponent(id)}`;
const labelOf = ({ name, rider_id }) => `${name} (${rider_id})`;
const dateField = (label, name, value) => field(label, { name, type: "date", value: value ?? "", required: true });
let orders = [], stored = null, rider = null, suggested = [], trips;

const suspensions = rowEditor("Suspension", ({ first, last }) => [dateField("Away from", "from", first), dateField("Away until", "until", last)]);
const changes = rowEditor("Changed day", ({ date, trips: rows = [] }) => {
  const labelled = dateField("Date", "date", date);
  labelled.lastChild.trips = tripsEditor(rows);
  return [labelled, labelled.lastChild.trips.node];
});

export async function show() {
  await listOrders();
  if (!day.argument) return;
  await edit(null);
  takeRider(await ask("GET", `/riders/${encodeURIComponent(day.argument)}`));
}

async function listOrders() {
  orders = await ask("GET", "/standing-orders");
  drawList();
}

function drawList() {
  const text = filter.value.trim().toLowerCase();
  const rows = orders.filter((one) => `${one.id} ${one.rider_name}`.toLowerCase().includes(text)).map((one) => [
    button(one.id, `Open ${one.id}`, async () => edit(await ask("GET", pathOf(one.id)))), one.rider_name,
    one.order.weekdays.map((name) => WEEKDAYS[name].slice(0, 3)).join(" "),
    one.no_room.length ? make("strong", {}, `No room on ${counted(one.no_room.length, "day")}`) : `Until ${one.order.last}`,
  ]);
  fill(element("orders-list"), table(["Order", "Rider", "Days", "Status"], rows, "No standing orders."));
}

function setTrips(rows) {
  trips = tripsEditor(rows);
  element("orders-legs").replaceChildren(trips.node);
}

// A new order starts from the rider's usual trip.
function takeRider(record) {
  rider = record;
  element("orders-places").replaceChildren(...(rider?.places ?? []).map(({ label }) => new Option(label)));
  element("orders-party").textContent = rider ? `From the record: mobility aid ${rider.mobility_aid}, ${rider.attendant ? "an" : "no"} attendant.` : "";
  if (!rider) return;
  fields.rider.value = labelOf(rider);
  if (stored) return;
  const taken = (id) => orders.some((one) => one.id === id), name = rider.name.replaceAll("/", " ");
  for (let number = 1; !fields.order.value || taken(fields.order.value); number++) fields.order.value = `${name} ${number}`;
  setTrips(rider.usual_trip.map(rowOfUsualLeg));
}

async function edit(view) {
  const order = (stored = view)?.order ?? { first: today(), last: "", every_weeks: 1, weekdays: [], trips: [], suspensions: [], changes: [] };
  form.hidden = false;
  element("orders-name").textContent = view?.id ?? "New standing order";
  Object.assign(fields.order, { value: view?.id ?? "", readOnly: Boolean(view) });
  Object.assign(fields.rider, { value: view?.rider_id ?? "", readOnly: Boolean(view) });
  for (const name of ["first", "last", "every_weeks"]) fields[name].value = order[name];
  for (const name in WEEKDAYS) fields[name].checked = order.weekdays.includes(name);
  fields.on_holidays.checked = Boolean(order.on_holidays);
  setTrips(order.trips);
  suspensions.set(order.suspensions);
  changes.set(order.changes);
  for (const part of form.querySelectorAll(".stored-only")) part.hidden = !view;
  element("orders-outcome").replaceChildren(...(view ? outcome(view) : []));
  fill(element("orders-history"), historyTable(view?.history ?? []));
  (view ? element("orders-name") : fields.rider).focus();
  const found = view?.rider_id && (await ask("GET", `/riders?limit=1&q=${encodeURIComponent(view.rider_id)}`)).riders[0];
  takeRider(found && found.rider_id === view.rider_id ? found : null);
}

function outcome({ no_room, reasons, not_running }) {
  const dates = (title, byDate) => make("details", {}, make("summary", {}, title), list(Object.entries(byDate).map(([date, why]) => `${longDate(date)}: ${why}`)));
  const barred = Object.keys(not_running).length;
  return [
    no_room.length ? make("p", { className: "refusal" }, `There is no room on ${counted(no_room.length, "day")}, the first being ${longDate(no_room[0])}.`)
      : make("p", { className: "promise" }, "Promised on every day that it runs."),
    no_room.length && dates("Days without room", reasons),
    barred && dates(`It does not run on ${counted(barred, "day")}`, not_running),
  ].filter(Boolean);
}

form.onsubmit = action(async () => {
  const id = fields.order.value.trim(), weekdays = Object.keys(WEEKDAYS).filter((name) => fields[name].checked);
  if (!stored && !rider) throw invalid(fields.rider, "Choose a rider from the list. Add a new one under Riders first.");
  if (!stored && orders.some((one) => one.id === id)) throw invalid(fields.order, "Another order has this name.");
  if (!weekdays.length) throw invalid(fields.mon, "Choose at least one day.");
  const read = (editor) => editor.read(stored?.rider_id ?? rider.rider_id, rider?.places ?? []);
  await edit(await ask("PUT", pathOf(id), {
    trips: await read(trips), weekdays, first: fields.first.value, last: fields.last.value,
    every_weeks: fields.every_weeks.valueAsNumber, on_holidays: fields.on_holidays.checked,
    suspensions: await suspensions.read(({ from, until }) => ({ first: from.value, last: until.value })),
    changes: await changes.read(async ({ date }) => ({ date: date.value, trips: await read(date.trips) })),
  }));
  say(`Saved ${id}.`);
  await listOrders();
});

fields.rider.oninput = async () => {
  const text = fields.rider.value, chosen = suggested.find((one) => labelOf(one) === text);
  takeRider(chosen ?? null);
  if (chosen) return;
  const { riders } = await ask("GET", `/riders?q=${encodeURIComponent(text)}`).catch((error) => complain(error.message) ?? { riders: [] });
  if (text !== fields.rider.value) return;
  suggested = riders;
  element("orders-riders").replaceChildren(...riders.map((one) => new Option(one.phone, labelOf(one))));
};
// Leaving the field with one match chooses that rider.
fields.rider.onblur = () => !rider && !stored && fields.rider.value && suggested.length === 1 && takeRider(suggested[0]);

element("orders-delete").onclick = action(async () => {
  if (!(await confirmed(`Delete ${stored.id}?`, "Delete", "Its trips are cancelled from tomorrow on. Today's stay."))) return;
  await ask("DELETE", pathOf(stored.id));
  form.hidden = true;
  filter.focus();
  await listOrders();
});
element("orders-new").onclick = action(() => edit(null));
filter.oninput = drawList;
element("orders-weekdays").append(...Object.entries(WEEKDAYS).map(([name, label]) => field(label, { name, type: "checkbox" })));
element("orders-suspensions").append(suspensions.node);
element("orders-changes").append(changes.node);
