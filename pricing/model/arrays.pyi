"""Copies between NumPy arrays and C++ vectors, for other kernels only."""
