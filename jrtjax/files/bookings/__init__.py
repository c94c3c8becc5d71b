"""From an agency's table to days of trips, and the guesses that `init` makes about it."""
