// Choosing a shift, searching and printing. Users' text enters the page only through textContent.

const MOST_FOUND = 50;
const element = (id) => document.getElementById(id);
const manifests = [...document.querySelectorAll(".manifest")];

function choose(shift, stopNumbers = []) {
  element("vehicle").value = shift.index;
  element("page").value = shift.index - (shift.index % SHIFTS_PER_PAGE);
  manifests.forEach((manifest, index) => manifest.classList.toggle("chosen", index === shift.index));
  for (const row of document.querySelectorAll(".marked")) row.classList.remove("marked");
  const rows = stopNumbers.map((number) => manifests[shift.index].querySelector("tbody").rows[number]);
  for (const row of rows) row.classList.add("marked");
  element("manifests").scrollTop = rows.length ? rows[0].offsetTop - 120 : 0;
  return Promise.all([drawTimeline(shift), drawMap(shift)]);
}

function reveal(shift, stopNumbers) {
  choose(shift, stopNumbers);
  element("routes").scrollIntoView({ block: "nearest" });
}

function foundRow(trip) {
  const row = document.createElement("tr");
  const booked = trip.earliest === undefined ? "" : `${clock(trip.earliest)}–${clock(trip.latest)}`;
  const outcome = trip.pickup ? [trip.pickup.shift.name, clock(trip.pickup.time), clock(trip.dropoff.time)] : [`Not served: ${trip.reason}`];
  for (const text of [trip.id, trip.rider, booked, ...outcome]) row.insertCell().textContent = text;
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
  const names = (trip) => [trip.id.toLowerCase(), trip.rider.toLowerCase()];
  const found = wanted ? [...trips.values()].filter((trip) => names(trip).some((name) => name.includes(wanted))) : [];
  found.sort((a, b) => names(b).includes(wanted) - names(a).includes(wanted));
  const more = found.length > MOST_FOUND ? `; here are the first ${MOST_FOUND}` : "";
  element("found-count").textContent = `${found.length || "No"} ${found.length === 1 ? "trip" : "trips"} found${more}.`;
  element("found-rows").replaceChildren(...found.slice(0, MOST_FOUND).map(foundRow));
  element("found").hidden = !wanted;
}

function printManifests(onlyChosen) {
  document.body.classList.toggle("only-chosen", onlyChosen);
  window.print();
}

async function showShifts() {
  for (const shift of shifts) element("vehicle").add(new Option(`Vehicle ${shift.name}`, shift.index));
  for (let first = 0; first < shifts.length; first += SHIFTS_PER_PAGE) {
    const last = Math.min(first + SHIFTS_PER_PAGE, shifts.length);
    element("page").add(new Option(`Shifts ${first + 1}–${last} of ${shifts.length}`, first));
  }
  element("page").hidden = shifts.length <= SHIFTS_PER_PAGE;
  for (const id of ["vehicle", "page"]) element(id).onchange = (event) => choose(shifts[event.target.value]);
  element("print-one").onclick = () => printManifests(true);
  element("print-all").onclick = () => printManifests(false);
  await choose(shifts[0]);
  for (const id of ["timeline", "map"]) {
    element(id).on("plotly_click", ({ points: [{ customdata }] }) => customdata && reveal(shifts[customdata[0]], [customdata[1]]));
  }
}

element("search").oninput = element("search").onfocus = search;
document.querySelector("main").addEventListener("pointerdown", () => (element("found").hidden = true));
window.onafterprint = () => document.body.classList.remove("only-chosen");
Promise.all([shifts.length && showShifts(), readable.length && drawDemand()]).then(() => document.body.classList.add("drawn"));
