// Signing in, and moving between pages and days. The address reads #page/day.

import { UNREACHABLE, ask, hasToken, keepToken } from "./api.js";
import * as book from "./book.js";
import * as change from "./change.js";
import { SAMPLE, day, edit, go, refresh, showStanding, today } from "./day.js";
import * as dispatch from "./dispatch.js";
import { action, complain, element } from "./dom.js";
import * as plan from "./plan.js";
import * as start from "./start.js";

const PAGES = { start, plan, change, book, dispatch };
const POLL_MILLISECONDS = 700;
let hasDay = false;

async function navigate() {
  const overview = await ask("GET", "/days");
  let [page, name = day.name || today()] = location.hash.slice(1).split("/");
  if (name !== SAMPLE && !/^\d{4}-\d\d-\d\d$/.test(name)) name = today();
  hasDay = overview.has_service || name === SAMPLE;
  if (!hasDay && page && page !== "start") complain("First bring an export, or open the sample day.");
  if (!Object.hasOwn(PAGES, page) || !hasDay) page = "start";
  if (name !== day.name) Object.assign(day, { name, view: null, status: null });
  day.page = PAGES[page];
  element("day").value = name === SAMPLE ? "" : name;
  element("sample-mark").hidden = name !== SAMPLE;
  document.title = `${page[0].toUpperCase()}${page.slice(1)}, ${name}: jrtjax desk`;
  for (const link of document.querySelectorAll("nav a")) {
    const own = link.textContent.toLowerCase();
    Object.assign(link, { hash: `${own}/${name}`, ariaCurrent: own === page ? "page" : null });
  }
  for (const part of document.querySelectorAll("[data-page]")) part.hidden = part.dataset.page !== page;
  showStanding(day.view);
  await (hasDay ? refresh(true) : start.show());
}

async function poll() {
  try {
    if (hasDay && !document.hidden) await refresh();
    if (element("problem").textContent === UNREACHABLE) complain("");
  } catch (error) {
    complain(error.message);
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

async function enter() {
  element("sign-in").hidden = false;
  if (!hasToken()) return element("token").focus();
  await ask("GET", "/days").catch((error) => {
    throw error.status === 401 ? new Error("That is not this desk's token.") : error;
  });
  element("sign-in").hidden = true;
  for (const part of document.querySelectorAll(".signed-in")) part.hidden = false;
  window.onhashchange = () => action(navigate)();
  poll();
  await navigate();
}

element("sign-in").onsubmit = action(() => keepToken(element("token").value) && enter());
element("undo").onclick = action(() => edit("POST", "/undo"));
element("day").onchange = ({ target: { value } }) => value >= "1900" && go(location.hash.slice(1).split("/")[0], value);
element("problem").onclick = () => complain("");
document.addEventListener("keydown", (event) => event.key === "Escape" && complain(""));
if (location.hash.startsWith("#token=")) {
  keepToken(location.hash.slice("#token=".length));
  history.replaceState(null, "", "/");
}
action(enter)();
