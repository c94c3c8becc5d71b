"""Column generation: heuristic and exact pricing, the master, and the dive to whole routes."""
