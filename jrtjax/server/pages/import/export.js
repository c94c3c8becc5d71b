// The uploaded export, which the Import and Set-up pages share. The desk holds its content for an hour.

export const upload = { export: null, name: "" };
