// Users: an administrator adds staff, and changes their role, password or standing.

import { ask } from "../shell/api.js";
import { action, button, element, fill, offer, say, showDialog, table } from "../shell/dom.js";
import { historyTable } from "./parts.js";

export const page = { title: "Users", order: 80, roles: [] };
const ROLES = ["call-taker", "scheduler", "driver", "viewer", "administrator"].map((role) => [role, role]);
const adding = element("users-add"), editing = element("users-edit");
let edited;

export async function show() {
  const [users, history] = await Promise.all([ask("GET", "/users"), ask("GET", "/account-history")]);
  const rows = users.map((one) => [
    one.name, one.role, one.disabled ? "Disabled" : one.locked ? "Locked out by failed log-ins" : "Active",
    button("Change", `Change ${one.name}`, () => edit(one)),
  ]);
  fill(element("users-list"), table(["Name", "Role", "Status", "Action"], rows, "No users yet. Everyone signs in with the desk's token."));
  fill(element("users-history"), historyTable(history));
}

function edit(user) {
  edited = user;
  editing.reset();
  element("users-dialog-title").textContent = user.name;
  editing.elements.role.value = user.role;
  editing.elements.disabled.checked = user.disabled;
  showDialog(element("users-dialog"));
}

adding.onsubmit = action(async () => {
  const { user, role, password } = adding.elements;
  const added = await ask("POST", "/users", { name: user.value.trim(), role: role.value, password: password.value });
  adding.reset();
  user.focus();
  say(`Added ${added.name} as ${added.role}.`);
  await show();
});

editing.onsubmit = action(async () => {
  const { role, password, disabled } = editing.elements;
  await ask("PATCH", `/users/${encodeURIComponent(edited.name)}`, {
    role: role.value === edited.role ? null : role.value,
    disabled: disabled.checked === edited.disabled ? null : disabled.checked,
    password: password.value || null,
  });
  element("users-dialog").close();
  say(`Saved ${edited.name}.`);
  await show();
});

for (const form of [adding, editing]) offer(form.elements.role, ROLES);
