// Reports: the figures of a range of dates, their workbook, and the completed trips for calibration.

import { ask, download } from "../shell/api.js";
import { today } from "../shell/day.js";
import { action, element, fill, table } from "../shell/dom.js";
import { counted, longDate } from "../shell/format.js";

export const page = { title: "Reports", order: 55, roles: ["scheduler", "call-taker", "viewer"] };
const form = element("reports-form"), { first, last } = form.elements;
const DIGITS = { count: { maximumFractionDigits: 0 }, amount: { minimumFractionDigits: 2 }, share: { style: "percent", minimumFractionDigits: 1 } };
const written = (value, figure) => value?.toLocaleString("en", DIGITS[figure.form]) ?? "–";
const query = () => new URLSearchParams([...new FormData(form)].filter(([, value]) => value));

export async function show() {
  last.value ||= today();
  first.value ||= `${last.value.slice(0, 8)}01`;
  const report = await ask("GET", `/reports?${query()}`), figures = Object.entries(report.figures);
  for (const [name, minutes] of Object.entries(report.standards)) form.elements[name].placeholder = minutes;
  element("reports-range").textContent = `Totals, ${longDate(report.first)} to ${longDate(report.last)}`;
  fill(element("reports-totals"), table(["Figure", "Actual", "Planned", "Basis"], figures.map(([, figure]) => (
    [figure.label, written(figure.actual, figure), written(figure.planned, figure), figure.basis]))));
  const actual = figures.filter(([, figure]) => figure.actual !== null);
  const days = Object.entries(report.days).map(([date, values]) => [date, ...actual.map(([key, figure]) => written(values[key][0], figure))]);
  fill(element("reports-days"), table(["Date", ...actual.map(([, { label }]) => label)], days, "The desk has no days in this range."));
  showGaps(report);
}

function showGaps({ runs_with_gaps: count, gaps }) {
  const part = element("reports-gaps"), more = count > gaps.length ? ` The first ${gaps.length} are listed here, and all in the workbook.` : "";
  part.hidden = !count;
  part.firstChild.textContent = `${counted(count, "run has", "runs have")} gaps in the log, which a scheduler can fill under Drivers.${more}`;
  fill(part.lastChild, table(["Date", "Run", "Driver", "Gaps"], gaps.map((one) => [one.date, one.run, one.driver, one.gaps])));
}

const downloads = (route, name, extension) => action(() => (
  form.reportValidity() && download(`/reports/${route}?${query()}`, `${name}-${first.value}-to-${last.value}.${extension}`)));

form.onsubmit = action(show);
element("reports-workbook").onclick = downloads("workbook", "report", "xlsx");
element("reports-completed").onclick = downloads("completed-trips", "completed", "csv");
