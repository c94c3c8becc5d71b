"""Small labelled days and tiny settings that several tests share."""

from dataclasses import replace
from functools import cache

from jrtjax.api.inputs import travel_times
from jrtjax.learn.generated.generator import generate_day
from jrtjax.learn.generated.shapes import Shape
from jrtjax.learn.settings import NetworkSettings, Settings, TrainingSettings
from jrtjax.learn.training.days import Days
from jrtjax.learn.training.labelled import Labelled
from jrtjax.learn.training.labels import plan_counts

TINY = NetworkSettings(hidden=16, heads=2, layers=1)
PAPER = replace(TINY, features="paper", convolution="paper", decoder="paper", neighbours=10**6)
QUICK = TrainingSettings(epochs=6, learning_rate=0.01)
NAMES = [f"day{number}" for number in range(8)]


@cache
def labelled():
    days = Days({name: generate_day(Shape(trips=40), seed) for seed, name in enumerate(NAMES)}, travel_times)
    return Labelled(days, {name: plan_counts((day, 0.1, 1, 4)) for name, day in days.items()}, "plans")


@cache
def examples(network=TINY):
    return labelled().examples(NAMES, Settings(network=network))


def first_day():
    return next(labelled().each(NAMES))
