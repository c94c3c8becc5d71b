// Pieces that the office pages share: lists of rows to edit, and the record of who changed what.

import { button, make, table } from "../shell/dom.js";
import { moment } from "../shell/format.js";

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
