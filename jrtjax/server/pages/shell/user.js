// Who is signed in. This only hides controls: the server decides what each role may do.

export const user = { name: "", role: "" };

// Whether the user has one of these roles. An administrator has them all.
export const hasRole = (...roles) => user.role === "administrator" || roles.includes(user.role);
