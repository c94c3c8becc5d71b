"""From a day to its routes and a proven bound, by one of four methods. Knows nothing of files or JAX."""
