// What has changed since the manifests went out: the runs to reprint, and the riders to ring.

import { ask } from "../shell/api.js";
import { day, edit, go, path, runName } from "../shell/day.js";
import { button, element, fill, table } from "../shell/dom.js";
import { counted } from "../shell/format.js";
import { hasRole } from "../shell/user.js";

export async function showNotices() {
  const panel = element("notices"), view = day.page && day.view;
  const { reprint = [], ring = [] } = view?.published ? await ask("GET", path("/notices")) : {};
  if (view !== (day.page && day.view)) return;
  const clear = (body) => edit("POST", "/notices/clear", body);
  const runs = reprint.map(({ run, changes }) => [runName(run), changes.join("; "), hasRole("scheduler") && [
    button("Open", `Open the manifest of ${runName(run)}`, () => go("plan", day.name, run)),
    button("Reprinted", `Reprinted: ${runName(run)}`, () => clear({ runs: [run] })),
  ]]);
  const riders = ring.map(({ trip_id, name, phone, message }) => [
    name, phone, message, hasRole("scheduler", "call-taker") && button("Rung", `Rung: ${name}`, () => clear({ trips: [trip_id] })),
  ]);
  panel.hidden = !runs.length && !riders.length;
  const tasks = [runs.length && `${counted(runs.length, "run")} to reprint`, riders.length && `${counted(riders.length, "rider")} to ring`];
  panel.firstChild.textContent = `Since publishing: ${tasks.filter(Boolean).join(", ")}`;
  fill(panel.lastChild,
    table(["Run", "What changed", "Action"], runs, "No manifest has changed."),
    table(["Rider", "Phone", "What to say", "Action"], riders, "Nobody needs a call."));
}
