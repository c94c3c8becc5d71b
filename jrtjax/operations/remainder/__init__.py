"""The part of a live day that can still change, as a problem for the search."""
