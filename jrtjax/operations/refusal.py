"""The answer to an event that cannot be applied."""

from dataclasses import dataclass

from jrtjax.problem.schedule import Offer


@dataclass(frozen=True)
class Refusal:
    """`reason` is a sentence for people, and `cause` a fixed word for programs.

    If `forcible`, the event would be accepted with `force` or with consent, and would have these `consequences`.
    """

    reason: str
    cause: str
    offers: tuple[Offer, ...] = ()
    consequences: tuple[str, ...] = ()
    forcible: bool = False
    # The trip that stands in the way, and by how much.
    trip_id: str = ""
    minutes: int = 0


class Refused(Exception):
    """Carries a refusal up to `apply`, which returns it."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.reason)
        self.refusal = refusal


def refuse_unless(condition: object, reason: str, cause: str, forcible: bool = False) -> None:
    if not condition:
        raise Refused(Refusal(reason, cause, forcible=forcible))
