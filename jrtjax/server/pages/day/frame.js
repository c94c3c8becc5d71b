// What stands above the pages: riders with no way home, and the chosen day's date, state, exceptions and Undo.

import { ask } from "../shell/api.js";
import { SAMPLE, day, edit, go, today } from "../shell/day.js";
import { action, button, complain, element, fill, list, make, mark } from "../shell/dom.js";
import { clock, counted, longDate } from "../shell/format.js";
import { confirmed } from "../shell/forms.js";
import { hasRole } from "../shell/user.js";
import { showNotices } from "./notices.js";
import "./search.js";
import { nameAndPhone } from "./wording.js";

let strandedShown = "[]";

export function showFrame() {
  const view = day.page && day.view, exceptions = view?.exceptions ?? [];
  element("day-tools").hidden = !day.page;
  if (document.activeElement !== element("day")) element("day").value = day.name === SAMPLE ? "" : day.name;
  fill(element("day-state"),
    make("b", {}, day.name === SAMPLE ? "Sample day, generated" : longDate(day.name)),
    day.name === today() && mark("Today"), view?.published && mark("Published"),
    view?.is_past ? mark("Over") : view?.under_way && mark(`Under way, ${clock(day.status.now ?? view.now)}`));
  element("undo").disabled = !view?.undo;
  element("exceptions").hidden = !exceptions.length;
  element("exceptions").firstChild.textContent = `${counted(exceptions.length, "exception")} to the rules`;
  element("exceptions").lastChild.replaceWith(list(exceptions.map(({ message }) => message)));
  showNotices().catch((error) => complain(error.message));
}

export async function showStranded() {
  const { stranded } = await ask("GET", "/alerts"), banner = element("stranded");
  if (JSON.stringify(stranded) === strandedShown) return;
  strandedShown = JSON.stringify(stranded);
  const lines = stranded.map((one) => `${nameAndPhone(one)}, at ${one.place}${one.day === today() ? "" : `, on ${longDate(one.day)}`}: ${one.reason}`);
  const mend = (name) => button("Find a way home", `Find a way home: ${longDate(name)}`, () => go("dispatch", name, "repair"));
  banner.hidden = !stranded.length;
  fill(banner, make("h2", {}, `${counted(stranded.length, "rider is", "riders are")} out with no way home`), list(lines),
    ...(hasRole("scheduler") ? [...new Set(stranded.map((one) => one.day))].map(mend) : []));
}

// The last change may be a colleague's, made a moment ago. So it is always named, and only that very change is taken back.
async function undo() {
  const { revision, author, summary } = day.view.last_change;
  if (await confirmed("Take back this change?", "Take it back", summary, author && `It was made by ${author}.`)) {
    await edit("POST", "/undo", { revision });
  }
}

addEventListener("day-changed", () => {
  showFrame();
  showStranded().catch((error) => complain(error.message));
});
element("undo").onclick = action(undo);
// While a year is being typed, the field passes through dates such as 0002-03-04.
element("day").onchange = ({ target: { value } }) => value >= "1900" && go(document.body.dataset.shown, value);
