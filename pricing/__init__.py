"""The compiled kernels of jrtjax: arrays in, routes out. Not a public interface."""
