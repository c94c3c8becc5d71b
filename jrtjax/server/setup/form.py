"""The form that writes a service file. It sets only the keys that it lists, and keeps the rest of the file."""

import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit

from jrtjax.api.inputs import read_service
from jrtjax.files.atomic import write_atomically
from jrtjax.problem.bookings import CHOICES
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_RUNS
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service
from jrtjax.server.errors import BadInput, NotStored
from jrtjax.server.setup.fields import SECTIONS, Field, Key, Section, Value
from jrtjax.server.setup.maps import stored_maps

_ADDRESS_BOOK = "places.csv"
# A key as the service file's reader names it, such as fleet.seats or runs[2].start.
_NAMED_KEY = re.compile(r"\b[a-z_]+(?:\[\d+]|\.[a-z_]+)+")


class ServiceForm:
    """Over `document`, which is to be saved at `path`. `headers` are those of an export, if one is at hand."""

    def __init__(self, path: Path, document: Any, headers: Sequence[str] = ()) -> None:
        self._path, self._document, self._headers = path, document, headers

    def sections(self) -> list[Section]:
        plain = self._document.unwrap()
        codes = [_code_section(column, words) for column, words in plain.get("codes", {}).items()]
        return [self._filled(section, plain) for section in (*SECTIONS, *codes)]

    def save(self, values: Iterable[tuple[Key, Value]], removed_rows: Iterable[Key] = ()) -> Service:
        """The file is replaced only by one that can be read. A blank value takes its key out."""
        fields = {field.key: field for section in self.sections() for field in _fields_of(section)}
        for key, value in values:
            require(key in fields, f"the form cannot set {shown('.'.join(map(str, key)))}")
            if value != fields[key].value:
                self._set(fields[key], value)
        rows = {key[:-1] for key in fields if isinstance(key[-2:][0], int)}
        for key in sorted(rows.intersection(removed_rows), reverse=True):
            _assign(self._document, key, None)
        self._drop_replaced_keys()
        self._name_address_book()
        content = tomlkit.dumps(self._document)
        service = self._read(content, fields)
        write_atomically(self._path, content)
        return service

    def _filled(self, section: Section, plain: dict[str, Any]) -> Section:
        if section.rows_key:
            rows = _value_at(plain, section.rows_key) or ()
            values = (tuple(_shown(field, _value_at(row, field.key)) for field in section.fields) for row in rows)
            return replace(section, rows=tuple(values))
        # Several [[breaks]] tables, for one, are more than these fields can show.
        own = (field for field in section.fields if not isinstance(plain.get(str(field.key[0])), list))
        return replace(section, fields=tuple(self._with_value(field, _value_at(plain, field.key)) for field in own))

    def _with_value(self, field: Field, stored: Any) -> Field:
        value = _shown(field, stored)
        if field.kind == "map":
            names = [*stored_maps(self._path.parent), *([str(value)] if value else [])]
            field = replace(field, choices={name: Path(name).name for name in names})
        elif field.kind == "headers":
            field = replace(field, choices={header: header for header in (*value, *self._headers) if header})
        return replace(field, value=value)

    def _set(self, field: Field, value: Value) -> None:
        require(isinstance(value, list) == (field.kind == "headers"), f"{field.label} has the wrong kind of value")
        text = "" if isinstance(value, list) else value.strip()
        if field.kind == "place":
            for name, part in zip(("lat", "lon"), text.partition(",")[::2], strict=True):
                _assign(self._document, (*field.key, name), _typed(part.strip()))
            return
        # Only an uploaded map may be named, so that the form opens no other file of the server's.
        require(field.kind != "map" or text in ("", *field.choices), f"the form cannot set the map to {shown(text)}")
        if field.kind == "words":
            value = [word.strip() for word in text.split(",") if word.strip()]
        stored = _typed(text) if field.kind in ("number", "choice", "code") else text or None
        _assign(self._document, field.key, value or None if isinstance(value, list) else stored)

    def _drop_replaced_keys(self) -> None:
        """Vehicle types have their own counts, and a stated number of runs replaces a number by trips."""
        if "vehicle_types" in self._document:
            _assign(self._document, ("fleet", "vehicles"), None)
        if "vehicle_types" in self._document or "vehicles" in self._document.get("fleet", ()):
            _assign(self._document, ("fleet", "trips_per_vehicle"), None)

    def _name_address_book(self) -> None:
        """So that an address need be placed only once."""
        if self._document.get("travel", {}).get("address_book", _ADDRESS_BOOK) == _ADDRESS_BOOK:
            _assign(self._document, ("travel", "address_book"), _ADDRESS_BOOK)
            if not (book := self._path.with_name(_ADDRESS_BOOK)).exists():
                write_atomically(book, "address,name,city,postcode,lat,lon\n")

    def _read(self, content: str, fields: dict[Key, Field]) -> Service:
        try:
            # Beside the file, since its relative paths start from there.
            with tempfile.NamedTemporaryFile(dir=self._path.parent, suffix=".part") as trial:
                trial.write(content.encode())
                trial.flush()
                return read_service(trial.name)
        except InputError as error:
            lines = [line.strip() for line in str(error).removeprefix(f"{trial.name}: ").splitlines()]
            faults = [line for line in lines if not line.startswith(trial.name)]
            raise BadInput("\n".join(faults), faults=[_labelled(fault, fields) for fault in faults]) from error
        except OSError as error:
            raise NotStored(f"The service could not be stored: {error.strerror}.") from error


def _code_section(column: str, words: Iterable[str]) -> Section:
    choices = {meaning: meaning for meaning in CHOICES.get(column, ())}
    fields = tuple(Field(("codes", column, word), word, "code", choices) for word in words)
    return Section(f"What your codes mean for {column.replace('_', ' ')}", "These are guesses. Check each.", fields)


def _fields_of(section: Section) -> Iterator[Field]:
    """For an array of tables, the fields of its present rows and of any that may be added."""
    if not section.rows_key:
        yield from section.fields
        return
    for number in range(MAX_RUNS):
        values = section.rows[number] if number < len(section.rows) else [""] * len(section.fields)
        for field, value in zip(section.fields, values, strict=True):
            label = f"{section.row_name} {number + 1}: {field.label}"
            yield Field((*section.rows_key, number, *field.key), label, field.kind, value=value)


def _labelled(fault: str, fields: dict[Key, Field]) -> dict[str, object]:
    """The fault with the form's labels in place of the file's keys, and the key of the first field that it names."""
    named: list[Key] = []

    def label(match: re.Match[str]) -> str:
        key = tuple(int(part) - 1 if part.isdigit() else part for part in re.findall(r"\w+", match[0]))
        field = fields.get(key) or fields.get(key[:-1]) or fields.get((*key, "start"))
        named.extend([field.key] if field else [])
        return f'"{field.label}"' if field else match[0]

    cause = _NAMED_KEY.sub(label, fault.replace("[depot]", "depot.lat").split("; give it, or")[0])
    return {"row": None, "field": ".".join(map(str, named[0])) if named else "", "cause": cause}


def _value_at(table: Any, key: Key) -> Any:
    for name in key:
        table = table.get(name) if isinstance(table, dict) else None
    return table


def _shown(field: Field, stored: Any) -> Value:
    if field.kind == "headers":
        return list(stored or ())
    if field.kind == "place":
        return f"{stored['lat']}, {stored['lon']}" if stored and "lat" in stored else ""
    if isinstance(stored, list):
        return ", ".join(map(str, stored))
    return "" if stored is None else str(stored).lower() if isinstance(stored, bool) else str(stored)


def _assign(table: Any, key: Key, value: object) -> None:
    """None removes the key, and then any table that this leaves empty. A row keeps its place until it is removed."""
    name, rest = key[0], key[1:]
    present = name < len(table) if isinstance(name, int) else name in table
    if value is None and not present:
        return
    if not rest and value is None:
        del table[name]
    elif not rest:
        table[name] = value
    elif isinstance(name, int):
        while len(table) <= name:
            table.append(tomlkit.table())
        _assign(table[name], rest, value)
    else:
        if not present:
            table[name] = tomlkit.aot() if isinstance(rest[0], int) else tomlkit.table()
        _assign(table[name], rest, value)
        if not table[name]:
            del table[name]


def _typed(text: str) -> object:
    """A number or a flag, where the text is one. The service's reader says so if a key needs another kind."""
    for kind in int, float:
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := kind(text)):
                return number
    return {"true": True, "false": False, "": None}.get(text, text)
