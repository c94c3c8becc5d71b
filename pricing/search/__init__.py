"""Ruin and recreate under simulated annealing, after SISR (Christiaens and Vanden Berghe 2020)."""
