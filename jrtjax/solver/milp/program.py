"""Builds a mixed-integer program from whole arrays of variables and rows at a time."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Variables = NDArray[np.intp]
Numbers = float | NDArray
# Coefficients and their variables, broadcast against the other terms: one row for each element.
Term = tuple[Numbers, Variables]


class Program:
    def __init__(self) -> None:
        self._lower, self._upper = np.empty(0), np.empty(0)
        self._integer = np.empty(0, dtype=bool)
        self._entries: list[list[NDArray]] = []
        self._limits: list[list[NDArray]] = []
        self._rows = 0

    @property
    def size(self) -> int:
        return len(self._lower)

    def variables(self, count: int, lower: Numbers, upper: Numbers, *, integer: bool = False) -> Variables:
        first = self.size
        self._lower = np.append(self._lower, np.broadcast_to(lower, count))
        self._upper = np.append(self._upper, np.broadcast_to(upper, count))
        self._integer = np.append(self._integer, np.full(count, integer))
        return np.arange(first, self.size)

    def binaries(self, count: int, allowed: Numbers = 1) -> Variables:
        return self.variables(count, 0, allowed, integer=True)

    def forbid(self, binaries: Variables) -> None:
        self._upper[binaries] = 0

    def at_least(self, terms: Sequence[Term], bound: Numbers, when: Sequence[Variables] = ()) -> None:
        """Each row's terms add up to `bound` or more, if all its binaries in `when` are 1."""
        least = sum([np.minimum(self._lower[v] * factor, self._upper[v] * factor) for factor, v in terms])
        # The smallest big-M that switches the row off.
        shortfall = np.asarray(bound, dtype=float) - least
        needed = shortfall > 0
        for switch in when:
            needed = needed & (self._upper[switch] > 0)
        rows = np.arange(needed.sum())

        def kept(values: Numbers) -> NDArray:
            return np.broadcast_to(values, needed.shape)[needed]

        switches = [(-shortfall, switch) for switch in when]
        entries = [(rows, kept(factor), kept(v)) for factor, v in (*terms, *switches)]
        self.sums(len(rows), entries, kept(bound - shortfall * len(when)), np.inf)

    def equal(self, terms: Sequence[Term], value: Numbers, when: Sequence[Variables] = ()) -> None:
        self.at_least(terms, value, when)
        self.at_least([(np.negative(factor), v) for factor, v in terms], np.negative(value), when)

    def sums(
        self, count: int, entries: Sequence[tuple[Numbers, Numbers, Variables]], lower: Numbers, upper: Numbers
    ) -> None:
        """`count` rows of any length, from arrays of (row, coefficient, variable). No row has a variable twice."""
        for rows, factors, variables in entries:
            self._entries.append(list(np.broadcast_arrays(np.add(rows, self._rows), factors, variables)))
        self._limits.append([np.broadcast_to(lower, count), np.broadcast_to(upper, count)])
        self._rows += count

    def objective(self, terms: Sequence[Term]) -> NDArray[np.float64]:
        costs = np.zeros(self.size)
        for factor, variables in terms:
            costs[variables] += factor
        return costs

    def arrays(self) -> dict[str, NDArray]:
        """Bounds, and the matrix by rows."""
        rows, factors, variables = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        row_lower, row_upper = (np.concatenate(part) for part in zip(*self._limits, strict=True))
        order = np.argsort(rows, kind="stable")
        order = order[factors[order] != 0]
        return {
            "lower": self._lower,
            "upper": self._upper,
            "integer": self._integer,
            "row_lower": row_lower,
            "row_upper": row_upper,
            "starts": np.searchsorted(rows[order], np.arange(self._rows)),
            "variables": variables[order],
            "factors": factors[order],
        }
