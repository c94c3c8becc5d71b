"""Addresses and names to places: their spelling, and the search in the address book and on the map."""
