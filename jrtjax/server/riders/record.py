"""What the agency knows about a rider."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from jrtjax.problem.clock import parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.messages import shown
from jrtjax.server.fields import Date, Record, Text, require_distinct

MobilityAid = Literal["none", "cane", "walker", "wheelchair", "scooter", "stretcher"]
LegKind = Literal["pickup_time", "appointment_time", "will_call"]
MOST_PLACES, MOST_LEGS, LONGEST_NOTES = 50, 20, 1000
Label = Annotated[Text, Field(min_length=1, max_length=200)]


class SavedPlace(Record):
    """Without coordinates, the address is looked up when a trip is booked."""

    label: Label
    address: Annotated[Text, Field(max_length=200)] = ""
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        require((self.lat is None) == (self.lon is None), "give both the latitude and the longitude, or neither")
        require(self.address or self.lat is not None, f"the place {shown(self.label)} needs an address or coordinates")
        return self


class UsualLeg(Record):
    """`pickup` and `dropoff` are labels of saved places. With no `time`, the call-taker asks for one."""

    pickup: Label
    dropoff: Label
    kind: LegKind = "pickup_time"
    time: str = ""

    @model_validator(mode="after")
    def _has_a_clock_time(self) -> Self:
        if self.time:
            parse_clock(self.time)
        return self


class RiderDetails(Record):
    """Both eligibility dates are included. `needs` are features that the vehicle must have."""

    name: Label
    phone: Annotated[Text, Field(max_length=100)] = ""
    mobility_aid: MobilityAid = "none"
    attendant: bool = False
    needs: Annotated[tuple[Label, ...], Field(max_length=10)] = ()
    boarding_minutes: Annotated[float, Field(ge=0, le=120)] | None = None
    eligible_from: Date | None = None
    eligible_until: Date | None = None
    notes: Annotated[Text, Field(max_length=LONGEST_NOTES, description="For the driver")] = ""
    places: Annotated[tuple[SavedPlace, ...], Field(max_length=MOST_PLACES)] = ()
    usual_trip: Annotated[tuple[UsualLeg, ...], Field(max_length=MOST_LEGS)] = ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        first, last = self.eligible_from, self.eligible_until
        require(not (first and last and last < first), "eligibility ends before it begins")
        require_distinct((place.label for place in self.places), "the saved place")
        for label in (label for leg in self.usual_trip for label in (leg.pickup, leg.dropoff)):
            require(self.place(label), f"the usual trip names {shown(label)}, which is not a saved place")
        return self

    @property
    def takes_wheelchair_place(self) -> bool:
        return self.mobility_aid in ("wheelchair", "scooter", "stretcher")

    @property
    def vehicle_needs(self) -> tuple[str, ...]:
        return (*self.needs, "stretcher") if self.mobility_aid == "stretcher" else self.needs

    def place(self, label: str) -> SavedPlace | None:
        return next((place for place in self.places if place.label.casefold() == label.strip().casefold()), None)

    def why_not_eligible(self, date: datetime.date) -> str:
        """Empty if the rider may travel on that date."""
        if self.eligible_from and date < self.eligible_from:
            return f"{self.name} is not eligible until {self.eligible_from}."
        if self.eligible_until and date > self.eligible_until:
            return f"{self.name}'s last eligible day is {self.eligible_until}."
        return ""


class Rider(RiderDetails):
    rider_id: Label
