// The fields that say who travels. Each person is counted once, so that no field changes another.

import { field } from "../shell/forms.js";

const AIDS = [["seat", "A seat"], ["wheelchair", "A wheelchair or scooter"], ["stretcher", "A stretcher"]];
const STRETCHER = "stretcher";

// `set` takes a trip's { seats, wheelchairs, needs }, where `seats` includes the `companions`. `read` gives the fields of a row.
export function partyFields() {
  const count = { type: "number", min: 0, max: 99, defaultValue: 0, required: true };
  const nodes = [field("Rider travels in", { options: AIDS }), field("Attendant and guests, seated", count), field("Guests in wheelchairs", count)];
  const [aid, seated, inWheelchairs] = nodes.map((node) => node.control);
  let otherNeeds = [];
  return {
    nodes,
    set({ seats, wheelchairs, companions, needs = [] }) {
      const walks = seats > companions || !wheelchairs;
      aid.value = walks ? "seat" : needs.includes(STRETCHER) ? STRETCHER : "wheelchair";
      seated.value = Math.max(0, seats - walks);
      inWheelchairs.value = wheelchairs - !walks;
      otherNeeds = walks ? needs : needs.filter((need) => need !== STRETCHER);
    },
    read() {
      const walks = aid.value === "seat", needs = [...otherNeeds, ...(aid.value === STRETCHER ? [STRETCHER] : [])];
      return { seats: Number(walks), companions: seated.valueAsNumber, wheelchairs: inWheelchairs.valueAsNumber + !walks, needs: needs.join(", ") };
    },
  };
}
