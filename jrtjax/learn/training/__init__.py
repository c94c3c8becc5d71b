"""Labelling days, fitting the network to them, and measuring a scorer."""
