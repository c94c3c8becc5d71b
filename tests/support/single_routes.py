"""Days on which single routes can be held against brute force."""

from dataclasses import replace

from tests.support.random_days import random_case


def untied_case(seed, size=5, rules=None):
    """A random day without rider ties. Tied legs narrow each other's windows, which a route alone cannot show."""
    day = random_case(seed, size, rules)
    return day._replace(service=replace(day.service, rules=replace(day.service.rules, all_or_nothing=False)))
