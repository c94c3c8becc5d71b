"""The stops that a partial route may not visit, for other kernels only."""
