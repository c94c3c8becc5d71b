"""Setting the desk up in the browser: the service file, its map and its address book."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, Field

from jrtjax.api.inputs import open_trips
from jrtjax.api.places import add_to_book
from jrtjax.problem.bookings import COLUMNS, headers_in
from jrtjax.problem.errors import require
from jrtjax.problem.trips import Address, Place
from jrtjax.server.days.desk import Desk
from jrtjax.server.errors import Refused
from jrtjax.server.setup.addresses import Found, look_up
from jrtjax.server.setup.documents import document_for, stored_document
from jrtjax.server.setup.fields import Key, Section
from jrtjax.server.setup.form import ServiceForm
from jrtjax.server.setup.maps import store_map
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, TheDesk
from jrtjax.server.web.roles import Audience, allow

router = APIRouter(prefix="/api", tags=["set-up"])
Text = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class Source(Body):
    """With an `export`, its columns are guessed. `columns` corrects the guess: ours, to your header or headers."""

    export: str | None = None
    sheet: str | None = None
    columns: dict[str, list[str]] = Field(default_factory=dict)


class Setting(Body):
    key: Key
    value: Text | list[Text]


class FilledForm(Source):
    """`removed_rows` are keys such as ["runs", 0]. Rows are numbered as the form gave them, and new ones follow."""

    values: list[Setting]
    removed_rows: tuple[Key, ...] = ()


class Form(BaseModel):
    """`missing` are the needed columns that have no header yet."""

    sections: list[Section]
    headers: list[str] = []
    columns: dict[str, list[str]] = {}
    missing: list[str] = []


class Display(BaseModel):
    clock: int = 24
    distance_unit: str = "km"
    time_zone: str | None = None
    has_address_book: bool = False


class TypedAddress(Body):
    text: Annotated[Text, Field(pattern=r"^[^\x00-\x20][^\x00-\x1f]*$")]
    name: Text = ""
    city: Text = ""
    postcode: Text = ""


class BookEntry(Body):
    address: TypedAddress
    lat: Annotated[float, Field(ge=-90, le=90)]
    lon: Annotated[float, Field(ge=-180, le=180)]


@router.get("/display")
@allow(Audience.SIGNED_IN)
def display(desk: TheDesk) -> Display:
    """How the agency writes times and distances."""
    if not desk.has_service:
        return Display()
    service = desk.service
    return Display(
        clock=service.clock_hours,
        distance_unit=service.travel.distance_unit,
        time_zone=service.bookings.time_zone,
        has_address_book=bool(service.travel.address_book),
    )


@router.post("/service/form", responses=EDIT_ANSWERS)
@allow(Audience.ADMINISTRATION)
def service_form(desk: TheDesk, source: Source) -> Form:
    """What the form shows. Nothing changes."""
    return _form(desk, source)[1]


@router.put("/service", status_code=204, responses=EDIT_ANSWERS)
@allow(Audience.ADMINISTRATION)
def save_service(desk: TheDesk, filled: FilledForm) -> None:
    """Write service.toml in the data folder. It holds at once for today and later days."""
    with desk.service_lock:
        form, shown = _form(desk, filled)
        require(not shown.missing, f"choose a column of the export for {', '.join(shown.missing)}")
        desk.adopt(form.save(((one.key, one.value) for one in filled.values), filled.removed_rows))


async def _content(request: Request) -> bytes:
    return await request.body()


@router.put("/service/map", status_code=201, responses=EDIT_ANSWERS)
@allow(Audience.ADMINISTRATION)
def upload_map(desk: TheDesk, content: Annotated[bytes, Depends(_content)], name: str = "") -> dict[str, str]:
    """Store the body, an .osm.pbf file, and prepare it. The answer's `map` is the value for the form's travel.map."""
    _require_own_service(desk)
    return {"map": store_map(desk.folder, name, content)}


@router.post("/addresses/search")
@allow(Audience.BOOKING)
def find_address(desk: TheDesk, address: TypedAddress) -> Found:
    """Nothing changes. The address is in the body to keep it out of a proxy's log."""
    return look_up([Address(**address.model_dump())], desk.service)[0]


@router.get("/exports/{export}/addresses")
@allow(Audience.SCHEDULING)
def unknown_addresses(desk: TheDesk, export: str) -> list[Found]:
    """The export's addresses that have no certain place."""
    addresses = dict.fromkeys(open_trips(desk.exports[export], desk.service).addresses())
    return [found for found in look_up(list(addresses), desk.service) if not found.place]


@router.post("/addresses", status_code=204)
@allow(Audience.BOOKING)
def add_address(desk: TheDesk, entry: BookEntry) -> None:
    """Keep an address's place in the address book."""
    add_to_book(Address(**entry.address.model_dump()), Place(entry.lat, entry.lon), desk.service)


def _require_own_service(desk: Desk) -> None:
    if not desk.owns_service:
        raise Refused("This desk was started with --service, and never changes that file. Edit it, and start again.")


def _form(desk: Desk, source: Source) -> tuple[ServiceForm, Form]:
    _require_own_service(desk)
    if source.export is None:
        form = ServiceForm(desk.service_file, stored_document(desk.service_file))
        return form, Form(sections=form.sections())
    require(source.columns.keys() <= set(COLUMNS), "columns has a name that is not one of ours")
    chosen = {column: tuple(own) if own[1:] else "".join(own) for column, own in source.columns.items()}
    document, proposal = document_for(desk.service_file, desk.exports[source.export], source.sheet or None, chosen)
    form = ServiceForm(desk.service_file, document, proposal.headers)
    columns = {column: list(headers_in(proposal.columns.get(column, ""))) for column in COLUMNS}
    return form, Form(sections=form.sections(), headers=proposal.headers, columns=columns, missing=proposal.missing)
