// Other times that fit, best first.

import { button, make } from "../shell/dom.js";
import { span } from "../shell/format.js";

// `take` gets the chosen offer's `windows`: one for each trip, with its `trip_id` and four times.
export function offerList(offers, take) {
  return make("ol", { className: "offers" }, ...offers.map(({ moves, windows }) => {
    const lines = windows.map((window) => {
      const minutes = Math.round((moves.find((move) => move.trip_id === window.trip_id)?.seconds ?? 0) / 60);
      const change = minutes ? `${Math.abs(minutes)} min ${minutes > 0 ? "later" : "earlier"}` : "as asked";
      return `Pickup ${span(window.pickup_earliest, window.pickup_latest)} (${change})`;
    });
    const words = make("div", { className: "grow" }, ...lines.map((line) => make("p", {}, line)));
    return make("li", {}, make("div", { className: "row" }, words, button("Take", `Take: ${lines.join("; ")}`, () => take(windows))));
  }));
}
