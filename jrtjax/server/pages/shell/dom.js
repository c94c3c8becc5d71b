// Building the page, and telling its user what happened. Users' text enters it only as text nodes.

export const element = (id) => document.getElementById(id);
const SAID_MILLISECONDS = 6000;
// `dialogs` are in the order in which they were opened, so that a message goes to the one on top.
let fading, dialogs = [];

export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

export function table(headings, rows, ifEmpty = "") {
  if (!rows.length) return make("p", { className: "quiet" }, ifEmpty);
  const head = make("tr", {}, ...headings.map((heading) => make("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, ...[cell].flat()))));
  return make("table", {}, make("thead", {}, head), make("tbody", {}, ...body));
}

export const mark = (text, tone = "") => make("span", { className: `mark ${tone}` }, text);
export const list = (lines) => make("ul", {}, ...lines.map((line) => make("li", {}, line)));

// `label` says what it acts on, where many buttons have one text. It also finds the button again after a redraw.
export function button(text, label, work) {
  return make("button", { type: "button", ariaLabel: label, onclick: action(work) }, text);
}

export function fill(container, ...children) {
  const focused = container.contains(document.activeElement) && document.activeElement.ariaLabel;
  container.replaceChildren(...children.filter(Boolean));
  if (focused) focusOn(container, focused);
}

export function focusOn(container, label) {
  [...container.querySelectorAll("button")].find((one) => one.ariaLabel === label)?.focus();
}

// Options are [value, text]. They are left alone while they stay the same, so that an open list does not close.
export function offer(select, options) {
  const listed = [...select.options].map((option) => [option.value, option.textContent]), chosen = select.value;
  if (JSON.stringify(listed) === JSON.stringify(options)) return;
  select.replaceChildren(...options.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

export function say(text) {
  element("said").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => (element("said").textContent = ""), SAID_MILLISECONDS);
}

export function complain(text) {
  const alert = dialogs.findLast((dialog) => dialog.open)?.querySelector("[role=alert]");
  (alert ?? element("problem")).textContent = text;
}

// A handler that shows its failure, and ignores a second press while it works.
export function action(work) {
  let working = false;
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    if (working) return;
    working = true;
    document.body.classList.add("busy");
    complain("");
    try {
      await work(event);
    } catch (error) {
      complain(error.message);
    } finally {
      working = false;
      document.body.classList.remove("busy");
    }
  };
}

export function showDialog(dialog) {
  dialog.querySelector("[role=alert]").textContent = "";
  dialog.querySelector(".close").onclick = () => dialog.close();
  dialogs = [...dialogs.filter((one) => one.open), dialog];
  dialog.showModal();
}
