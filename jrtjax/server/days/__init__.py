"""The days that the desk keeps: their store, whose turn it is to change one, and the work done in the background."""
