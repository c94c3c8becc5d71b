"""The packages that add their own tables, routes and hooks to the desk, in the order in which they are installed."""

from collections.abc import Callable

from fastapi import FastAPI

from jrtjax.server.days.desk import Desk

FEATURES: tuple[Callable[[Desk, FastAPI], None], ...] = ()
