// Importing riders: a preview of how each column is read, which a person corrects before anything is stored.

import { ask } from "../shell/api.js";
import { action, complain, element, fill, list, make, say, showDialog } from "../shell/dom.js";
import { capitalized, counted } from "../shell/format.js";
import { field } from "../shell/forms.js";

const form = element("riders-import-form"), IGNORED = "-";
// `chosen` holds only what the person has decided. A column that is merely unread may still stop the import.
let held, chosen;

function send(dry_run) {
  const { date_order, skip } = form.elements, columns = Object.fromEntries(chosen);
  return ask("POST", "/rider-imports", { export: held, columns, date_order: date_order.value || null, skip_bad_rows: skip.checked, dry_run });
}

async function preview() {
  const result = await send(true);
  const options = [["", "Not read"], [IGNORED, "Ignore it"], ...result.fields.map((name) => [name, capitalized(name.replaceAll("_", " "))])];
  const focused = document.activeElement.title;
  fill(element("riders-columns"), ...Object.entries(result.columns).map(([header, name]) => field(header, {
    options, title: header, value: chosen.get(header) === "" ? IGNORED : name,
    onchange: ({ target: { value } }) => chosen.set(header, value === IGNORED ? "" : value),
  })));
  [...element("riders-columns").querySelectorAll("select")].find((one) => one.title === focused)?.focus();
  const faults = result.faults.slice(0, 20).map(({ row, cause }) => (row ? `Row ${row}: ${cause}` : capitalized(cause)));
  fill(element("riders-preview"), make("p", {}, `${counts(result)}; ${counted(result.fault_count, "fault")}.`), list(faults));
}

const counts = ({ added, changed, unchanged }) => `${counted(added, "new rider")}, ${changed} changed, ${unchanged} unchanged`;

// Calls `done` after each import.
export function offerImport(done) {
  const file = element("riders-file");
  file.onchange = action(async () => {
    if (!file.files.length) return;
    held = (await ask("POST", "/exports", file.files[0])).export;
    chosen = new Map();
    file.value = "";
    form.reset();
    await preview();
    showDialog(element("riders-import"));
  });
  form.onchange = () => preview().catch((error) => complain(error.message));
  form.onsubmit = action(async () => {
    const result = await send(false);
    element("riders-import").close();
    say(`Imported: ${counts(result)}.`);
    await done();
    complain(result.warnings.join("\n"));
  });
}
