import threading

import numpy as np

from jrtjax.learn.features.chunks import CHUNK, in_chunks
from jrtjax.solver.budget import Budget
from jrtjax.solver.threads import unless_expired


def test_the_pieces_cover_each_row_once():
    rows = np.arange(2 * CHUNK + 5)
    assert np.array_equal(in_chunks(rows.__getitem__, len(rows)), rows)


def test_scoring_that_a_stop_left_behind_ends_at_its_next_piece():
    budget, workers = Budget(3600), []

    def piece(_):
        workers.append(threading.current_thread())
        budget.stop()
        return np.zeros(1)

    assert unless_expired(lambda: in_chunks(piece, 5 * CHUNK), budget) is None
    workers[0].join()
    assert len(workers) == 1
