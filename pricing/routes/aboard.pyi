"""Exact route timing, for other kernels only."""
