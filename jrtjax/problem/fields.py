"""Dataclass fields that came after the first release."""

import dataclasses
from typing import Any

import numpy as np


def added(default: Any) -> Any:
    """A field that fingerprints leave out while it has its default, so that results stored without it are found."""
    return dataclasses.field(default=default, metadata={"unused": default})


def added_array(unused: float) -> Any:
    """The same for an array, which must be given. It is left out while all its entries are `unused`."""
    return dataclasses.field(kw_only=True, metadata={"unused": unused})


def in_use(field: "dataclasses.Field[Any]", value: Any) -> bool:
    if "unused" not in field.metadata:
        return True
    unused = field.metadata["unused"]
    return bool(np.any(value != unused) if isinstance(value, np.ndarray) else value != unused)
