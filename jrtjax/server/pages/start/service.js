// The form that writes the service file. The desk says which settings it has.

import { ask } from "../shell/api.js";
import { action, element, make, offer, say } from "../shell/dom.js";

const form = element("service");
// What the user has typed, by key. It outlasts a new guess at the columns.
const typed = new Map();
let source, afterwards;

export async function showForm(held, then) {
  [source, afterwards] = [{ export: held }, then];
  typed.clear();
  element("survey").hidden = true;
  await guess();
  form.hidden = false;
  form.querySelector("h2").focus();
}

async function guess() {
  const { settings, headers, columns, missing } = await ask("POST", "/service/form", source);
  const choices = Object.keys(columns).map((column) => columnChoice(column, columns, headers, missing));
  const used = choices.filter(({ control }) => control.value || control.required);
  element("columns").hidden = !source.export;
  element("used-columns").replaceChildren(...used);
  element("other-columns").replaceChildren(...choices.filter((choice) => !used.includes(choice)));
  const groups = [...new Set(settings.map(({ group }) => group))].map((name) => {
    const fields = settings.filter(({ group }) => group === name).map(settingField);
    return make("fieldset", {}, make("legend", {}, name), make("div", { className: "fields" }, ...fields));
  });
  element("settings").replaceChildren(...groups);
}

function columnChoice(column, columns, headers, missing) {
  const needed = missing.includes(column), own = columns[column];
  const select = make("select", { name: column, required: needed, ariaInvalid: String(needed) });
  const options = [...new Set(headers)].filter(Boolean).map((header) => [header]).concat(own.length > 1 ? [own] : []);
  offer(select, [["", needed ? "Needed: choose one" : "Not used"], ...options.map((one) => [JSON.stringify(one), one.join(" + ")])]);
  select.value = own.length ? JSON.stringify(own) : "";
  select.onchange = () => action(async () => {
    source.columns = { ...source.columns, [column]: JSON.parse(select.value || "[]") };
    await guess();
    form.elements[column].focus();
  })();
  return make("label", {}, column.replaceAll("_", " "), select);
}

function settingField({ key, label, choices, value }) {
  const name = JSON.stringify(key), field = make(choices.length ? "select" : "input", { name });
  if (choices.length) offer(field, [...new Set(["", ...choices, value])].map((choice) => [choice, choice]));
  field.value = typed.get(name) ?? value;
  field.oninput = () => typed.set(name, field.value);
  return make("label", {}, label, field);
}

form.onsubmit = action(async () => {
  const values = [...element("settings").querySelectorAll("[name]")].map(({ name, value }) => ({ key: JSON.parse(name), value }));
  await ask("PUT", "/service", { ...source, values });
  form.hidden = true;
  say("The service is saved.");
  await afterwards();
});
