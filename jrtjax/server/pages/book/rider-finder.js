// The Rider field: it lists matching records as a name or number is typed, and Enter takes the marked one.

import { nameAndPhone } from "../day/wording.js";
import { ask } from "../shell/api.js";
import { complain, element, make } from "../shell/dom.js";

const MOST_LISTED = 6, input = element("book-rider"), listbox = element("book-riders");
let riders = [], marked = 0, searching = Promise.resolve();

// `onRider` gets the chosen record, or null once the text no longer stands for one.
export function findRiders(onRider) {
  const take = (rider) => {
    showList([]);
    if (rider) input.value = rider.name;
    onRider(rider ?? null, true);
  };
  input.oninput = () => {
    onRider(null, false);
    searching = search().catch((error) => complain(error.message));
  };
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") showList([]);
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    // A quick typist presses the key before the list has come.
    await searching;
    if (step) showList(riders, (marked + step + riders.length) % riders.length);
    else take(riders[marked]);
  };
  input.onblur = () => showList([]);
  listbox.onpointerdown = (event) => {
    event.preventDefault();
    const option = event.target.closest("li");
    if (option) take(riders[[...listbox.children].indexOf(option)]);
  };
}

async function search() {
  const text = input.value.trim();
  const found = text ? (await ask("GET", `/riders?limit=${MOST_LISTED}&q=${encodeURIComponent(text)}`)).riders : [];
  if (text === input.value.trim() && document.activeElement === input) showList(found);
}

function showList(found, index = 0) {
  [riders, marked] = [found, index];
  listbox.replaceChildren(...found.map((rider, number) => make("li", { id: `book-rider-${number}`, role: "option", ariaSelected: String(number === index) },
    nameAndPhone(rider), make("span", { className: "quiet" }, ` ${rider.places[0]?.address ?? ""}`))));
  listbox.hidden = !found.length;
  input.ariaExpanded = String(found.length > 0);
  input.setAttribute("aria-activedescendant", found.length ? `book-rider-${index}` : "");
}
