"""A day's stops and arcs as the numbers that scorers learn from."""
