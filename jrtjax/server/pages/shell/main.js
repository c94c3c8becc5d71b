// Starts the desk, and moves between pages and days. The address reads #page/day/argument.

import { modules } from "/pages/all.js";
import { signIn, signOut } from "../agency/sign-in.js";
import { UNREACHABLE, ask } from "./api.js";
import { SAMPLE, day, edit, go, refresh, showStanding, today } from "./day.js";
import { action, complain, element, make } from "./dom.js";
import { display } from "./format.js";
import { hasRole, user } from "./user.js";

const POLL_MILLISECONDS = 700, OFFICE_ORDER = 50;
let allowed, current, hasDay = false;

async function navigate() {
  let [name, dayName, argument = ""] = location.hash.slice(1).split("/");
  const overview = allowed.some(([, { page }]) => page.usesDay) && (await ask("GET", "/days"));
  dayName ||= day.name || today();
  if (dayName !== SAMPLE && !/^\d{4}-\d\d-\d\d$/.test(dayName)) dayName = today();
  hasDay = overview.has_service || dayName === SAMPLE;
  if (!allowed.some(([own]) => own === name)) name = allowed[0][0];
  if (!hasDay && modules[name].page.usesDay) name = "start";
  if (dayName !== day.name) Object.assign(day, { name: dayName, view: null, status: null });
  if (current !== modules[name]) current?.hide?.();
  current = modules[name];
  Object.assign(day, { page: current.page.usesDay ? current : null, argument: decodeURIComponent(argument) });
  showFrame(name);
  await (day.page && hasDay ? refresh(true) : current.show?.());
}

function showFrame(name) {
  const { title, usesDay } = current.page;
  document.title = `${title}${usesDay ? `, ${day.name}` : ""}: jrtjax desk`;
  document.body.dataset.shown = name;
  element("day-tools").hidden = !usesDay;
  element("day").value = day.name === SAMPLE ? "" : day.name;
  element("sample-mark").hidden = day.name !== SAMPLE;
  element("more-pages").open = false;
  for (const link of document.querySelectorAll("nav a")) {
    Object.assign(link, { hash: `${link.name}/${day.name}`, ariaCurrent: link.name === name ? "page" : null });
  }
  for (const part of document.querySelectorAll("[data-page]")) part.hidden = part.dataset.page !== name;
  showStanding(usesDay ? day.view : null);
}

async function poll() {
  try {
    if (!document.hidden) await (day.page ? hasDay && refresh() : current?.tick?.());
    if (element("problem").textContent === UNREACHABLE) complain("");
  } catch (error) {
    complain(error.message);
  }
  setTimeout(poll, POLL_MILLISECONDS);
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
  if (!allowed.length) throw new Error("The desk has no page for your role.");
  buildMenu();
  window.onhashchange = () => action(navigate)();
  setTimeout(poll, POLL_MILLISECONDS);
  await navigate();
}

element("sign-out").onclick = action(signOut);
element("undo").onclick = action(() => edit("POST", "/undo"));
element("day").onchange = ({ target: { value } }) => value >= "1900" && go(document.body.dataset.shown, value);
element("problem").onclick = () => complain("");
document.addEventListener("click", ({ target }) => target.closest("#more-pages summary") || (element("more-pages").open = false));
document.addEventListener("keydown", (event) => event.key === "Escape" && complain(""));
start().catch((error) => complain(error.message));
