"""Standing orders over HTTP."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Request, Response
from pydantic import BaseModel

from jrtjax.server.audit import AuditEntry
from jrtjax.server.days.desk import Desk
from jrtjax.server.riders.record import Label
from jrtjax.server.standing_orders.order import StandingOrder
from jrtjax.server.standing_orders.orders import StandingOrders
from jrtjax.server.standing_orders.store import Claim, Entry
from jrtjax.server.web.answers import problems
from jrtjax.server.web.parameters import TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api/standing-orders", tags=["standing orders"])
_NO_SUCH_ORDER = problems(_404="No such order")


async def _orders(request: Request) -> StandingOrders:
    return request.app.state.standing_orders


TheOrders = Annotated[StandingOrders, Depends(_orders)]
OrderId = Annotated[Label, Path()]


class OrderSummary(BaseModel):
    """`no_room` are the dates, from today on, that do not have the order as it stands."""

    id: str
    rider_id: str
    rider_name: str
    order: StandingOrder
    no_room: list[str]


class OrderView(OrderSummary):
    """`reasons` explains each date of `no_room`, and `not_running` each that the calendar or eligibility rules out."""

    reasons: dict[str, str]
    not_running: dict[str, str]
    history: list[AuditEntry]


@router.get("")
@allow(Audience.BOOKING)
def standing_orders(desk: TheDesk, orders: TheOrders, rider_id: str | None = None) -> list[OrderSummary]:
    orders.follow_service()
    entries = list(orders.store.contents.entries.values()) if rider_id is None else orders.of_riders([rider_id])
    unmet = orders.store.unmet(desk.today())
    return [OrderSummary(**_summary(desk, orders, entry, unmet.get(entry.number, {}))) for entry in entries]


@router.get("/{order_id}", responses=_NO_SUCH_ORDER)
@allow(Audience.BOOKING)
def standing_order(desk: TheDesk, orders: TheOrders, order_id: OrderId) -> OrderView:
    orders.follow_service()
    contents, entry = orders.store.contents, orders[order_id]
    unmet = orders.store.unmet(desk.today()).get(entry.number, {})
    kept = {date: " The trips promised before stay." * bool(claim.promised) for date, claim in unmet.items()}
    barred = orders.dates(entry, desk.today(), contents.itineraries | orders.store.contents.itineraries)[1]
    return OrderView(
        **_summary(desk, orders, entry, unmet),
        reasons={date: (claim.refusal or "Save the order again.") + kept[date] for date, claim in unmet.items()},
        not_running={str(date): str(refusal) for date, refusal in barred.items()},
        history=orders.history(orders.rider_of(entry)),
    )


@router.put("/{order_id}", responses={201: {"model": OrderView, "description": "A new order"}})
@allow(Audience.BOOKING)
def save_standing_order(
    desk: TheDesk, orders: TheOrders, user: TheUser, order_id: OrderId, order: StandingOrder, response: Response
) -> OrderView:
    """Enter an order, or replace it from tomorrow on. Sending it again tries the dates without room again."""
    response.status_code = 201 if orders.put(order_id, order, user.name) else 200
    return standing_order(desk, orders, order_id)


@router.delete("/{order_id}", status_code=204, responses=_NO_SUCH_ORDER)
@allow(Audience.BOOKING)
def delete_standing_order(orders: TheOrders, user: TheUser, order_id: OrderId) -> None:
    """Cancel its trips from tomorrow on, and forget it."""
    orders.delete(order_id, user.name)


def _summary(desk: Desk, orders: StandingOrders, entry: Entry, unmet: dict[str, Claim]) -> dict[str, Any]:
    rider_id = orders.rider_of(entry)
    name = (desk.contacts(rider_id) or (rider_id,))[0]
    return {
        "id": entry.order_id,
        "rider_id": rider_id,
        "rider_name": name,
        "order": entry.order,
        "no_room": list(unmet),
    }
