// Choosing a run, searching and printing. Users' text enters the page only through textContent.

const MOST_FOUND = 50;
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const day = Charts.readDay(data), { shifts, clock } = day, { SHIFTS_PER_PAGE } = Charts;
const printed = new Map(data.printed);
const manifests = [...document.querySelectorAll(".manifest")];

function choose(shift, stopNumbers = []) {
  element("vehicle").value = shift.index;
  element("page").value = shift.index - (shift.index % SHIFTS_PER_PAGE);
  manifests.forEach((manifest, index) => manifest.classList.toggle("chosen", index === shift.index));
  for (const row of document.querySelectorAll(".marked")) row.classList.remove("marked");
  const visits = manifests[shift.index].querySelectorAll(".pickup, .dropoff, .break");
  const rows = stopNumbers.map((number) => visits[number - 1]);
  for (const row of rows) row.classList.add("marked");
  element("manifests").scrollTop = rows.length ? rows[0].offsetTop - 120 : 0;
  const options = { chosen: shift, onChoose: (other, stop) => reveal(other, [stop.number]) };
  return Promise.all([Charts.drawTimeline(element("timeline"), day, options), day.mapped && Charts.drawMap(element("map"), day, options)]);
}

function reveal(shift, stopNumbers) {
  choose(shift, stopNumbers);
  element("routes").scrollIntoView({ block: "nearest" });
}

function outcome(trip) {
  if (trip.pickup) return [trip.pickup.shift.name, clock(trip.pickup.time), clock(trip.dropoff.time)];
  return [{ taxi: "By taxi", "will-call": "Awaiting the rider's call" }[trip.fate] ?? `Not served: ${trip.reason}`];
}

function foundRow(trip) {
  const row = document.createElement("tr");
  const booked = trip.earliest === undefined ? "" : `${clock(trip.earliest)}–${clock(trip.latest)}`;
  const rider = [trip.rider, printed.get(trip.id)?.[0]].filter(Boolean).join(", ");
  for (const text of [trip.id, rider, booked, ...outcome(trip)]) row.insertCell().textContent = text;
  row.cells[2].className = "time";
  if (trip.pickup) {
    row.tabIndex = 0;
    row.onclick = () => {
      element("found").hidden = true;
      reveal(trip.pickup.shift, [trip.pickup.number, trip.dropoff.number]);
    };
    row.onkeydown = (event) => event.key === "Enter" && row.click();
  } else {
    row.lastChild.colSpan = 3;
  }
  return row;
}

function search() {
  const wanted = element("search").value.trim().toLowerCase();
  const names = (trip) => [trip.id, trip.rider, ...(printed.get(trip.id) ?? [])].map((name) => name.toLowerCase());
  const found = wanted ? [...day.trips.values()].filter((trip) => names(trip).some((name) => name.includes(wanted))) : [];
  found.sort((a, b) => names(b).includes(wanted) - names(a).includes(wanted));
  const more = found.length > MOST_FOUND ? `; here are the first ${MOST_FOUND}` : "";
  element("found-count").textContent = `${found.length || "No"} ${found.length === 1 ? "trip" : "trips"} found${more}.`;
  element("found-rows").replaceChildren(...found.slice(0, MOST_FOUND).map(foundRow));
  element("found").hidden = !wanted;
}

// `part` is "chosen" for one manifest, "taxis", or "" for everything.
function printPart(part) {
  document.body.dataset.printing = part;
  window.print();
}

function showShifts() {
  for (const shift of shifts) element("vehicle").add(new Option(shift.title, shift.index));
  for (let first = 0; first < shifts.length; first += SHIFTS_PER_PAGE) {
    const last = Math.min(first + SHIFTS_PER_PAGE, shifts.length);
    element("page").add(new Option(`Runs ${first + 1}–${last} of ${shifts.length}`, first));
  }
  element("page").hidden = shifts.length <= SHIFTS_PER_PAGE;
  for (const id of ["vehicle", "page"]) element(id).onchange = (event) => choose(shifts[event.target.value]);
  return choose(shifts[0]);
}

element("search").oninput = element("search").onfocus = search;
document.querySelector("main").addEventListener("pointerdown", () => (element("found").hidden = true));
for (const button of document.querySelectorAll("[data-prints]")) button.onclick = () => printPart(button.dataset.prints);
window.onbeforeprint = () => {
  const now = new Date().toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short", hourCycle: data.clock_hours === 12 ? "h12" : "h23" });
  for (const stamp of document.querySelectorAll(".print-time")) stamp.textContent = `Printed ${now}`;
};
window.onafterprint = () => delete document.body.dataset.printing;
Promise.all([shifts.length && showShifts(), element("demand") && Charts.drawDemand(element("demand"), day)])
  .then(() => document.body.classList.add("drawn"));
