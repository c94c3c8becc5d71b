"""The day's arrays, travel times, deadlines and random numbers, which all the kernels share."""
