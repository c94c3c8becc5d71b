// Signing in and out.

import { ask, forgetToken, hasToken, keepToken } from "../shell/api.js";
import { action, make } from "../shell/dom.js";
import { field } from "../shell/forms.js";

const ABOUT_TOKEN = "No account yet? The desk's own token signs in as an administrator, who can add users. "
  + "The desk printed it at its first start, and keeps it in the file “token” in its data folder.";

// Resolves to the user's { name, role }, showing the form in `container` first if this tab holds no valid token.
export async function signIn(container) {
  if (location.hash.startsWith("#token=")) {
    keepToken(location.hash.slice("#token=".length));
    history.replaceState(null, "", "/");
  }
  const known = hasToken() && (await currentUser());
  if (known) return known;
  const byName = make("form", { className: "row" },
    field("User name", { name: "user", required: true, autocomplete: "username", autocapitalize: "none" }),
    field("Password", { name: "password", type: "password", required: true, autocomplete: "current-password" }),
    make("button", { className: "main" }, "Sign in"));
  const byToken = make("form", { className: "row" },
    field("Token", { name: "token", type: "password", required: true }), make("button", {}, "Use the token"));
  container.replaceChildren(make("div", { className: "card stack" }, make("h2", {}, "Sign in"), byName, make("p", {}, ABOUT_TOKEN), byToken));
  byName.elements.user.focus();
  return new Promise((resolve) => {
    const enter = async (token) => {
      keepToken(token);
      const user = await currentUser();
      if (!user) throw new Error("That is not this desk's token.");
      container.replaceChildren();
      resolve(user);
    };
    byToken.onsubmit = action(() => enter(byToken.elements.token.value));
    byName.onsubmit = action(async () => {
      const { user, password } = byName.elements;
      password.select();
      await enter((await ask("POST", "/sessions", { name: user.value, password: password.value })).token);
    });
  });
}

async function currentUser() {
  try {
    return await ask("GET", "/session");
  } catch (error) {
    if (error.status !== 401) throw error;
    return null;
  }
}

// The tab forgets its token even if the desk cannot be reached to end the session.
export async function signOut() {
  await ask("DELETE", "/session").catch(() => {});
  forgetToken();
  location.replace("/");
}
