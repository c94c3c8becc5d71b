"""The tables of the paper's experiments. Training and evaluation keep their own progress, and resume from it."""

from collections.abc import Callable

from measuring import Bench

TABLES: dict[str, Callable[[Bench], str]] = {}
