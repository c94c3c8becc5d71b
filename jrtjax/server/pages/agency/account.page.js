// Account: a user's own password, sessions and API tokens. An administrator sees everyone's sessions and tokens.

import { ask, keepToken } from "../shell/api.js";
import { action, button, element, fill, make, say, table } from "../shell/dom.js";
import { moment } from "../shell/format.js";
import { user } from "../shell/user.js";

export const page = { title: "Account", order: 90, roles: ["scheduler", "call-taker", "driver", "viewer"] };
const passwordForm = element("account-password"), tokenForm = element("account-token");

export async function show() {
  // The desk's own token has no password.
  passwordForm.hidden = user.name === "token";
  const rows = (await ask("GET", "/tokens")).map((one) => {
    const what = one.kind === "session" ? "Session" : `API token: ${one.label}`;
    const revoke = button("Revoke", `Revoke ${one.name}'s ${what}, number ${one.id}`, async () => {
      await ask("DELETE", `/tokens/${one.id}`);
      await show();
    });
    return [one.name, what, moment(one.created), moment(one.expires), revoke];
  });
  fill(element("account-tokens"), table(["User", "Kind", "Started", "Expires", "Action"], rows, "Nobody is signed in by name."));
}

export const hide = () => element("account-secret").replaceChildren();

passwordForm.onsubmit = action(async () => {
  const { present, chosen } = passwordForm.elements;
  keepToken((await ask("PUT", "/session/password", { password: present.value, new_password: chosen.value })).token);
  passwordForm.reset();
  say("Your password is changed.");
  await show();
});

tokenForm.onsubmit = action(async () => {
  const { label, days, user: owner } = tokenForm.elements;
  const { token } = await ask("POST", "/tokens", { label: label.value, days: days.valueAsNumber, name: owner.value.trim() || null });
  element("account-secret").replaceChildren("Copy it now. It is not shown again: ", make("code", {}, token));
  tokenForm.reset();
  await show();
});
