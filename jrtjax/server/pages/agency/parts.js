// Pieces that the office pages share: lists of rows to edit, the fields of a trip, warnings and history.

import { button, make, table } from "../shell/dom.js";
import { clock, moment } from "../shell/format.js";
import { field } from "../shell/forms.js";

export const WEEKDAYS = { mon: "Monday", tue: "Tuesday", wed: "Wednesday", thu: "Thursday", fri: "Friday", sat: "Saturday", sun: "Sunday" };

// A list that the user adds rows to and removes rows from. Each row is a numbered fieldset, whose labelled fields
// `fieldsOf(value, fieldsBefore)` makes. `read(convert)` resolves to convert(fields) for each row, one at a time,
// since converting may ask the user a question.
export function rowEditor(noun, fieldsOf) {
  const rows = make("div", { className: "stack" });
  const number = () => [...rows.children].forEach((row, index) => {
    row.querySelector("legend").textContent = `${noun} ${index + 1}`;
    row.lastElementChild.ariaLabel = `Remove ${noun.toLowerCase()} ${index + 1}`;
  });
  const add = (value) => {
    const remove = button("Remove", "", () => {
      row.remove();
      number();
      adder.focus();
    });
    const row = make("fieldset", { className: "row" }, make("legend"), ...fieldsOf(value, rows.lastElementChild?.elements), remove);
    rows.append(row);
    number();
    return row;
  };
  const adder = button(`Add ${noun.toLowerCase()}`, null, () => add({}).elements[0].focus());
  return {
    node: make("div", { className: "stack" }, rows, make("div", {}, adder)),
    set(values) {
      rows.replaceChildren();
      for (const value of values) add(value);
      return this;
    },
    async read(convert) {
      const values = [];
      for (const row of rows.children) values.push(await convert(row.elements));
      return values;
    },
  };
}

export function historyTable(entries) {
  return table(["When", "Who", "Change"], entries.map(({ at, author, summary }) => [moment(at), author, summary]), "No changes yet.");
}

// A part of the page that lists what a change could not do. It is announced, and stays until the next change.
export function warn(container, warnings) {
  container.replaceChildren(...warnings.map((text) => make("p", { className: "refusal" }, text)));
}

// A time as a field shows it.
export const timeField = (label, name, time, more = {}) => field(label, { name, value: clock(time), className: "clock", ...more });

export const LEG_KINDS = [["pickup_time", "Pickup at"], ["appointment_time", "Appointment at"], ["will_call", "Will call"]];

// The fields of one trip: from, to and when. A new one goes back the way that the one `before` it came.
export function legFields({ pickup, dropoff, kind, time }, before, list) {
  const place = (label, name, value) => {
    const labelled = field(label, { name, value: value ?? "", required: true });
    labelled.lastChild.setAttribute("list", list);
    return labelled;
  };
  return [
    place("From", "pickup", pickup ?? before?.dropoff.value), place("To", "dropoff", dropoff ?? before?.pickup.value),
    field("Kind of time", { name: "kind", options: LEG_KINDS, value: kind }), timeField("Time", "time", time),
  ];
}
