// A report from the road becomes a proposal, which changes nothing until it is accepted.

import { nameAndPhone } from "../day/wording.js";
import { ask } from "../shell/api.js";
import { edit, path } from "../shell/day.js";
import { action, element, fill, list, make, showDialog } from "../shell/dom.js";
import { askAboutReturns } from "./returns.js";

const dialog = element("proposal");
let pending;

export async function propose(report) {
  const proposal = await ask("POST", path("/proposals"), report, "*");
  if (proposal.return_trips.length && !report.cancel) {
    const cancel = await askAboutReturns(proposal.return_trips);
    return cancel && propose({ ...report, cancel });
  }
  pending = { report, id: proposal.proposal };
  const warnings = warningsOf(proposal);
  const warned = new Set([...proposal.broken_promises, ...proposal.exceptions.map(({ message }) => message)]);
  const changes = proposal.changes.map(({ message }) => message).filter((message) => !warned.has(message));
  const allKept = !warnings.length && make("p", { className: "promise" }, "Every promise from now on is kept.");
  element("proposal-title").textContent = proposal.summary;
  fill(element("proposal-details"), ...warnings, allKept, changes.length ? list(changes) : make("p", {}, "No other trip moves."));
  if (!dialog.open) showDialog(dialog);
  element("proposal-accept").focus();
}

function warningsOf({ stranded, broken_promises: broken, exceptions }) {
  const excepted = exceptions.map(({ message }) => message);
  return [
    ["These riders are out, and still have no way home:", stranded.map(nameAndPhone), "refusal"],
    ["These promises break. Ring the riders:", broken.filter((message) => !excepted.includes(message)), "refusal"],
    ["These rules are set aside, and recorded as exceptions:", excepted, "caution"],
  ].filter(([, lines]) => lines.length).map(([heading, lines, className]) => make("div", { className }, make("b", {}, heading), list(lines)));
}

async function accept() {
  try {
    await edit("POST", `/proposals/${pending.id}/acceptance`);
  } catch (error) {
    if (error.status !== 412) throw error;
    await propose(pending.report);
    throw new Error("The day changed meanwhile. This is the proposal as it stands now.");
  }
  dialog.close();
  dispatchEvent(new Event("report-accepted"));
}

element("proposal-accept").onclick = action(accept);
