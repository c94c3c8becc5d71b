"""Finding addresses for the pages, with suggestions for those that a person must decide."""

from collections.abc import Sequence
from dataclasses import dataclass

from jrtjax.api.addresses import locate
from jrtjax.api.places import suggestions
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Address, Place


@dataclass(frozen=True)
class Found:
    """`place` is given where it is certain. Otherwise a person picks one of `suggestions`, or gives coordinates."""

    address: Address
    place: Place | None = None
    suggestions: tuple[Place, ...] = ()


def look_up(addresses: Sequence[Address], service: Service) -> list[Found]:
    def doubtful(address: Address) -> Found:
        return Found(address, None, tuple(Place(one.lat, one.lon, one.label) for one in suggestions(address, service)))

    places = locate(addresses, service)
    return [Found(address, one) if isinstance(one, Place) else doubtful(address) for address, one in places.items()]
