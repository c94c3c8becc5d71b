import random

import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Master
from jrtjax.solver.paper.sifting import SiftedMaster
from tests.support.builders import case, trip, van


@pytest.mark.parametrize("seed", range(4))
def test_it_reaches_the_value_of_a_master_that_holds_every_column(seed):
    draw, size, fixed = random.Random(seed), 24, []
    day = case([trip(f"t{n}", 1, 2) for n in range(size)], van(3), van(2, name="bus")).day
    whole, sifted, budget = Master(day), SiftedMaster(day), Budget(100, counted=True)
    for step in range(12):
        # The first trips are on most columns, so that prices differ and columns are let go.
        sets = [dict.fromkeys(int(size * draw.random() ** 2) for _ in range(draw.randint(1, 5))) for _ in range(70)]
        tours = [Tour(draw.randrange(2), (*trips, *(size + one for one in trips))) for trips in sets]
        assert sifted.add(tours) == whole.add(tours)
        solution = sifted.solve(budget)
        assert solution.value == pytest.approx(whole.solve(budget).value)
        if step >= 8:
            fixed.append(solution.tours[0])
            whole.fix(fixed)
            sifted.fix(fixed)
    assert sifted.columns == whole.columns
    assert len(sifted._master.columns) < len(whole.columns) / 2
