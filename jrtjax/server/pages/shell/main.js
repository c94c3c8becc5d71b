// Starts the desk, and moves between pages and days. The address reads #page/day/argument.

import { modules } from "/pages/all.js";
import { signIn, signOut } from "../agency/sign-in.js";
import { showFrame, showStranded } from "../day/frame.js";
import { UNREACHABLE, ask } from "./api.js";
import { SAMPLE, day, desk, loadDesk, refresh, today } from "./day.js";
import { action, complain, element, make } from "./dom.js";
import { display } from "./format.js";
import { hasRole, user } from "./user.js";

const POLL_MILLISECONDS = 700, POLLS_PER_ALERT = 4, OFFICE_ORDER = 50;
// The user's pages as [name, module] in the menu's order, and the module that is shown.
let allowed, current;
const readsDays = () => allowed.some(([, { page }]) => page.usesDay);
const isAllowed = (name) => allowed.some(([own]) => own === name);

async function navigate() {
  if (readsDays()) await loadDesk();
  let [name, dayName, argument = ""] = location.hash.slice(1).split("/");
  dayName ||= day.name;
  if (dayName !== SAMPLE && !/^\d{4}-\d\d-\d\d$/.test(dayName)) dayName = today();
  if (!isAllowed(name)) name = allowed[0][0];
  if (modules[name].page.usesDay && !desk.has_service && dayName !== SAMPLE) {
    if (!isAllowed("import")) throw new Error("An administrator must set up the service first.");
    name = "import";
  }
  if (dayName !== day.name) Object.assign(day, { name: dayName, view: null, trips: new Map(), status: null });
  if (current !== modules[name]) current?.hide?.();
  current = modules[name];
  Object.assign(day, { page: current.page.usesDay ? current : null, argument: decodeURIComponent(argument) });
  showPage(name);
  await (day.page ? refresh(true) : current.show?.());
}

function showPage(name) {
  document.title = `${current.page.title}${day.page ? `, ${day.name}` : ""}: jrtjax desk`;
  document.body.dataset.shown = name;
  element("more-pages").open = false;
  for (const link of document.querySelectorAll("nav a")) {
    Object.assign(link, { hash: `${link.name}/${day.name}`, ariaCurrent: link.name === name ? "page" : null });
  }
  for (const part of document.querySelectorAll("[data-page]")) part.hidden = part.dataset.page !== name;
  showFrame();
}

async function poll(count = 0) {
  try {
    if (!document.hidden && readsDays() && count % POLLS_PER_ALERT === 0) await showStranded();
    if (!document.hidden) await (day.page ? refresh() : current?.tick?.());
    if (element("problem").textContent === UNREACHABLE) complain("");
  } catch (error) {
    complain(error.message);
  }
  setTimeout(poll, POLL_MILLISECONDS, count + 1);
}

function buildMenu() {
  const links = (wanted) => allowed.filter(([, { page }]) => wanted(page.order))
    .map(([name, { page }]) => make("a", { name, href: `#${name}` }, page.title));
  element("main-links").append(...links((order) => order < OFFICE_ORDER));
  element("office-links").append(...links((order) => order >= OFFICE_ORDER));
  element("more-pages").hidden = !element("office-links").firstChild;
}

async function start() {
  Object.assign(user, await signIn(element("sign-in")));
  addEventListener("unauthorized", () => location.reload());
  Object.assign(display, await ask("GET", "/display"));
  allowed = Object.entries(modules).filter(([, { page }]) => hasRole(...page.roles)).sort(([, a], [, b]) => a.page.order - b.page.order);
  for (const part of document.querySelectorAll("[data-roles]")) part.classList.toggle("forbidden", !hasRole(...part.dataset.roles.split(" ")));
  for (const part of document.querySelectorAll(".signed-in")) part.hidden = false;
  element("user-name").textContent = user.name;
  if (!allowed.length) throw new Error("The desk has no page for your role.");
  buildMenu();
  window.onhashchange = () => action(navigate)();
  await action(navigate)();
  poll();
}

element("sign-out").onclick = action(signOut);
element("problem").onclick = () => complain("");
document.addEventListener("click", ({ target }) => target.closest("#more-pages summary") || (element("more-pages").open = false));
document.addEventListener("keydown", (event) => event.key === "Escape" && complain(""));
start().catch((error) => complain(error.message));
