"""Drivers: who drives which run, the page for their phones, and the times and odometer readings of each run."""
