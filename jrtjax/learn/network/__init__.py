"""The attention and gated graph network, in Flax for training and in NumPy for a quick start."""
