"""Label setting for one shift, for other kernels only."""
