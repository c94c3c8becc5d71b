// A control for each kind of setting. Each is { node, input, read }, and `read` resolves to the value to save.

import { ask } from "../shell/api.js";
import { action, make, offer, say } from "../shell/dom.js";
import { clock } from "../shell/format.js";
import { field, readTime } from "../shell/forms.js";
import { readPlace } from "../shell/places.js";

const KINDS = { time: timeControl, place: placeControl, headers: headersControl, map: mapControl };

export const controlFor = (setting) => (KINDS[setting.kind] ?? plainControl)(setting);

function plainControl({ label, kind, choices, value, required }) {
  const listed = Object.entries(choices);
  if (listed.length && value && !Object.hasOwn(choices, value)) listed.push([value, value]);
  const options = listed.length || kind === "map" ? [["", kind === "map" ? "None" : "Default"], ...listed] : undefined;
  const node = field(label, { options, value, required, inputMode: kind === "number" ? "decimal" : "text" }), input = node.control;
  if (kind === "time zone") input.setAttribute("list", "setup-time-zones");
  return { node, input, read: () => input.value };
}

// A time that was not retyped is sent back as it came, with its seconds.
function timeControl(setting) {
  const shown = /^\d+:\d\d/.test(setting.value) ? clock(setting.value) : setting.value, control = plainControl({ ...setting, value: shown });
  return { ...control, read: () => (control.input.value === shown ? setting.value : readTime(control.input)) };
}

function placeControl(setting) {
  const control = plainControl(setting), { input } = control;
  const read = async () => {
    if (input.value === setting.value) return setting.value;
    const { lat, lon } = await readPlace(input);
    return `${lat}, ${lon}`;
  };
  return { ...control, read };
}

function headersControl({ label, choices, value }) {
  const boxes = Object.keys(choices).map((header) => field(header, { type: "checkbox", value: header, checked: value.includes(header) }));
  const other = field("Another column's header");
  const node = make("fieldset", {}, make("legend", {}, label), make("div", { className: "row" }, ...boxes, other));
  const read = () => [...boxes.filter(({ control }) => control.checked), other].map(({ control }) => control.value.trim()).filter(Boolean);
  return { node, input: other.control, read };
}

function mapControl(setting) {
  const control = plainControl(setting), select = control.input;
  const picker = field("Upload a map: an OpenStreetMap .osm.pbf file of your area", { type: "file", accept: ".pbf" });
  picker.control.onchange = action(async () => {
    const [file] = picker.control.files;
    picker.control.value = "";
    say(`Preparing ${file.name}. A large map takes a few minutes.`);
    const { map } = await ask("PUT", `/service/map?name=${encodeURIComponent(file.name)}`, file);
    offer(select, [...[...select.options].filter(({ value }) => value !== map).map(({ value, text }) => [value, text]), [map, file.name]]);
    select.value = map;
    say("The map is ready. Save the service to use it.");
  });
  return { ...control, node: make("div", { className: "row" }, control.node, picker) };
}
