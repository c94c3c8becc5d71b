"""The day's arrays, the one way to ask a travel time, and what every kernel needs: a deadline and random numbers."""
