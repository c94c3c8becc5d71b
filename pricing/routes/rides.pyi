"""Ride limits on a partial route, for other kernels only."""
