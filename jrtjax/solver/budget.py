"""How much effort is left: by the clock, or by counted work so that a run can be repeated exactly."""

import math
import time

from pricing.model.deadline import Deadline


class Budget:
    """Amounts are seconds. A counted budget ignores the clock: it is spent by `charge`, in nominal core-seconds."""

    def __init__(self, amount: float, *, counted: bool = False, parent: "Budget | None" = None) -> None:
        self.amount = max(0.0, amount)
        self.counted = counted
        self._parent = parent
        self._began = time.monotonic()
        self._charged = 0.0
        # Kernels poll this without the GIL.
        self.deadline: Deadline = Deadline(math.inf if counted else self.amount, parent.deadline if parent else None)

    @property
    def spent(self) -> float:
        return self._charged if self.counted else time.monotonic() - self._began

    @property
    def left(self) -> float:
        return 0.0 if self.deadline.reached() else max(0.0, self.amount - self.spent)

    @property
    def exhausted(self) -> bool:
        return self.left <= 0

    def charge(self, work: float) -> None:
        """Record work done. Derive it from counts of steps, never from the clock."""
        self._charged += work
        if self._parent:
            self._parent.charge(work)

    def part(self, amount: float) -> "Budget":
        """At most `amount` of what is left, starting now. It stops when this budget does."""
        return Budget(min(amount, self.left), counted=self.counted, parent=self)

    def share(self, fraction: float) -> "Budget":
        return self.part(fraction * self.left)

    def stop(self) -> None:
        """End this budget and its parts at once. Safe from any thread or signal handler."""
        self.deadline.stop()
