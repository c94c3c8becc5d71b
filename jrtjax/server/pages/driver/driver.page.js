// Leads to the driver's page, which stands apart from the desk's so that it opens with no signal.

export const page = { title: "My run", order: 50, roles: ["driver", "scheduler"] };
export const show = () => location.replace("/driver/");
