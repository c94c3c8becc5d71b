"""What the paper's column generation went through on a day, from which its label classes are drawn."""

from collections.abc import Sequence

from jrtjax.problem.day import Day, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.paper.method import PaperDive
from jrtjax.solver.paper.pricing import PaperSettings


def lp_history(day: Day, budget: Budget) -> tuple[list[Tour], list[Sequence[Tour]]]:
    """Every column generated on all feasible arcs, and the tours in each solution of the master."""
    # No schedule is wanted, so no time is kept for rounding one.
    dive = PaperDive(day, feasible_arcs(day), PaperSettings(rounding_share=0), budget)
    dive.run()
    return dive.master.columns, [solution.tours for solution in dive.solutions]
