// The runs that can take a trip, and why the others cannot.

import { ask } from "../shell/api.js";
import { day, edit, path, runName, tripPath } from "../shell/day.js";
import { button, list, make, mark, table } from "../shell/dom.js";
import { confirmed } from "../shell/forms.js";

export async function moveOptions(trip, done) {
  const { options } = await ask("GET", path(tripPath("move-options", trip.trip_id)));
  const rows = options.filter(({ run }) => run !== trip.run).map(({ run, fits, forcible, message }) => {
    const name = runName(run), isSpare = day.view.runs.some((one) => one.name === run && !one.stops.length);
    const control = (fits || forcible) && button(fits ? "Move here" : "Force", `${fits ? "Move here" : "Force"}: ${name}`, () => move(trip, run, done));
    return [`${name}${isSpare ? ", spare" : ""}`, fits ? [mark("Fits", "good"), message] : message, control];
  });
  return make("div", { className: "scroll" }, table(["Run", "Can it take the trip?", "Action"], rows, "There is no other run."));
}

// A move is forced only after the desk has refused it, and only on the day whose consequences were shown.
async function move(trip, run, done) {
  const route = tripPath("places", trip.trip_id), seen = day.view.revision;
  try {
    await edit("PUT", route, { run });
  } catch (error) {
    if (!error.forcible) throw error;
    const consequences = list(error.consequences?.length ? error.consequences : [error.message]);
    if (!(await confirmed(`Force ${trip.name} onto ${runName(run)}?`, "Force the move", consequences, "This is recorded as an exception."))) return;
    await edit("PUT", route, { run, force: true }, seen);
  }
  done();
}
