"""Days on which single routes can be held against brute force."""

from dataclasses import replace

from tests.support.random_days import random_case


def untied_case(seed, size=5, rules=None):
    """A random day without `all_or_nothing`. It would narrow each leg's windows for the sake of the others."""
    day = random_case(seed, size, rules)
    return day._replace(service=replace(day.service, rules=replace(day.service.rules, all_or_nothing=False)))
