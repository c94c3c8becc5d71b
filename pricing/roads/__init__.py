"""Road times for a day with too many places for a matrix: hub labels, and the hierarchy that they come from."""
