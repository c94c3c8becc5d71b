from itertools import pairwise

import numpy as np

from jrtjax.files.outputs.lines import METERS_PER_DEGREE, thinned, without_repeats


def walks(seed):
    """On a small grid at the equator, 11 m apart, so that they cross, turn back and stand still."""
    random = np.random.default_rng(seed)
    return [np.cumsum(random.integers(-1, 2, (random.integers(1, 60), 2)), axis=0) / 1e4 for _ in range(40)]


def distance(point, start, end):
    along = np.clip(np.dot(point - start, end - start) / max(np.dot(end - start, end - start), 1e-30), 0, 1)
    return METERS_PER_DEGREE * np.linalg.norm(start + along * (end - start) - point)


def steps(lines):
    return [frozenset([tuple(a), tuple(b)]) for line in lines for a, b in pairwise(line)]


def test_a_thinned_line_keeps_its_ends_and_stays_near_every_point():
    lines = walks(1)
    thin = thinned(lines, 12)
    assert sum(map(len, thin)) < sum(map(len, lines)) / 2
    for line, kept in zip(lines, thin, strict=True):
        assert (kept[[0, -1]] == line[[0, -1]]).all()
        for point in line:
            assert min(distance(point, *step) for step in pairwise([kept[0], *kept])) <= 12


def test_without_repeats_every_step_is_drawn_exactly_once():
    lines = walks(2)
    drawn = steps(without_repeats(lines))
    assert set(drawn) == set(steps(lines))
    assert len(drawn) == len(set(drawn)) < len(steps(lines))
