"""Ruin and recreate: its settings, the data that it needs of a day, and its runs of simulated annealing."""
