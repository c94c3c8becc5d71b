"""The library's functions that work on a history of days."""
