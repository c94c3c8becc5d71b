// Form fields, the reading of typed times, and questions that need an answer before work goes on.

import { element, make, offer } from "./dom.js";
import { apiTime, clock, twelveHour } from "./format.js";

const TIME = /^(\d{1,2})(?:[:.h]?(\d\d))?(?::\d\d)?\s*(?:([ap])\.?(?:m\.?)?)?(\s*\(\+1\))?$/i;
// An hour up to this, typed with no AM, PM or leading zero, is as likely to mean the afternoon.
const LAST_DOUBTFUL_HOUR = 6, LAST_HOUR = 47;

// A labelled input. With `options`, as [value, text] pairs, it is a select.
export function field(label, { options, value, ...properties } = {}) {
  const control = make(options ? "select" : "input", { autocomplete: "off", ...properties });
  if (options) offer(control, options);
  if (value !== undefined) control.value = value;
  return control.type === "checkbox" ? make("label", { className: "inline" }, control, label) : make("label", {}, label, control);
}

// Marks and focuses the control, and returns an error to throw. The mark goes at the next keystroke.
export function invalid(control, message) {
  control.ariaInvalid = "true";
  control.addEventListener("input", () => (control.ariaInvalid = null), { once: true });
  for (let part = control.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  control.focus();
  return new Error(message);
}

// Asks in a dialog. `answers` are [value, text] pairs, and the first has the focus. Resolves to a value, or to null on Escape.
export function choose(question, answers, ...details) {
  const dialog = element("question");
  dialog.returnValue = "";
  element("question-title").textContent = question;
  element("question-details").replaceChildren(...details.filter(Boolean).map((one) => (typeof one === "string" ? make("p", {}, one) : one)));
  element("question-answers").replaceChildren(...answers.map(([, text], index) => (
    make("button", { className: index ? "" : "main", value: index }, text)
  )));
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(answers[dialog.returnValue]?.[0] ?? null), { once: true }));
}

export const confirmed = async (question, yes, ...details) => Boolean(await choose(question, [[true, yes], [false, "Go back"]], ...details));

// The seconds from midnight that typed text can mean: none, one, or the afternoon and the morning.
export function timeReadings(text) {
  const [, hours, minutes = 0, half, nextDay] = text.trim().replace(/^noon$/i, "12:00").match(TIME) ?? [];
  if (!hours || minutes > 59 || hours > (half ? 12 : LAST_HOUR)) return [];
  const at = (hour) => 3600 * (hour + (nextDay ? 24 : 0)) + 60 * minutes;
  if (half) return [at((hours % 12) + (half.toLowerCase() === "p" ? 12 : 0))];
  return hours.length === 1 && hours >= 1 && hours <= LAST_DOUBTFUL_HOUR ? [at(+hours + 12), at(+hours)] : [at(+hours)];
}

// Resolves to "HH:MM", or "" for an empty field. It reads "16:30", "4:30 PM", "430p" and the like, asks what "4:30" means,
// and rewrites the field as it was understood.
export async function readTime(input) {
  const text = input.value.trim(), readings = timeReadings(text);
  if (!text) return "";
  if (!readings.length) throw invalid(input, `"${text}" is not a time. Write it like 16:30 or 4:30 PM.`);
  const time = readings.length === 1 ? readings[0] : await choose(`Which ${text} do you mean?`, readings.map((one) => [one, twelveHour(one)]));
  if (time === null) throw invalid(input, `Add AM or PM to ${text}.`);
  input.value = clock(time);
  return apiTime(time);
}
