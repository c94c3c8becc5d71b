"""From a day to its routes and a proven bound. Knows nothing of files or JAX."""
