// Signing in and out.

import { ask, forgetToken, hasToken, keepToken } from "./api.js";
import { action, element } from "./dom.js";

// Resolves to the user's { name, role }, showing the form first if this tab holds no valid token.
export async function signIn() {
  if (location.hash.startsWith("#token=")) {
    keepToken(location.hash.slice("#token=".length));
    history.replaceState(null, "", "/");
  }
  const known = hasToken() && (await currentUser());
  if (known) return known;
  const form = element("sign-in");
  form.hidden = false;
  element("token").focus();
  return new Promise((resolve) => {
    form.onsubmit = action(async () => {
      keepToken(element("token").value);
      const user = await currentUser();
      if (!user) throw new Error("That is not this desk's token.");
      form.hidden = true;
      resolve(user);
    });
  });
}

async function currentUser() {
  try {
    await ask("GET", "/days");
    return { name: "", role: "administrator" };
  } catch (error) {
    if (error.status !== 401) throw error;
    return null;
  }
}

export function signOut() {
  forgetToken();
  location.reload();
}
