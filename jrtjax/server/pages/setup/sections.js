// A section of the form, which folds away: some fields, or a table whose rows can be added and removed.

import { button, make, table } from "../shell/dom.js";
import { counted } from "../shell/format.js";
import { controlFor } from "./controls.js";

// `controls` are { key, input, read }, and `removedRows` the keys of the rows taken out. `edited` says whether the user has touched it.
export function buildSection(section, open) {
  const built = { controls: [], removedRows: [], edited: false };
  const add = (setting) => {
    const control = { ...controlFor(setting), key: setting.key };
    built.controls.push(control);
    return control;
  };
  const remove = (rowKey) => {
    built.removedRows.push(rowKey);
    built.controls = built.controls.filter(({ key }) => !rowKey.every((part, index) => part === key[index]));
    built.edited = true;
  };
  const fields = () => make("div", { className: "fields" }, ...section.fields.map((one) => add(one).node));
  const body = make("div", { className: "stack" }, make("p", {}, section.note), ...(section.rows_key.length ? rowsOf(section, add, remove) : [fields()]));
  const count = section.rows.length > 0 && make("span", { className: "quiet" }, counted(section.rows.length, section.row_name.toLowerCase()));
  built.node = make("details", { open, oninput: () => (built.edited = true) }, make("summary", {}, section.title, count), body);
  return built;
}

function rowsOf({ fields, rows, rows_key, row_name }, add, remove) {
  const grid = table([...fields.map(({ label }) => label), "Action"], [[]]), body = grid.tBodies[0];
  let count = 0;
  const addRow = (values = []) => {
    const rowKey = [...rows_key, count], name = `${row_name} ${++count}`, row = body.insertRow();
    fields.forEach((one, column) => {
      const { input } = add({ ...one, key: [...rowKey, ...one.key], value: values[column] ?? "" });
      row.insertCell().append(Object.assign(input, { ariaLabel: `${name}: ${one.label}` }));
    });
    row.insertCell().append(button("Remove", `Remove ${name.toLowerCase()}`, () => {
      remove(rowKey);
      row.remove();
      grid.hidden = !body.rows.length;
      adder.focus();
    }));
    grid.hidden = false;
    return row;
  };
  const adder = button(`Add a ${row_name.toLowerCase()}`, null, () => addRow().querySelector("input").focus());
  body.replaceChildren();
  grid.hidden = true;
  rows.forEach((values) => addRow(values));
  return [grid, make("div", { className: "row" }, adder)];
}
