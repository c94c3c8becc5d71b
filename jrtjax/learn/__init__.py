"""The scorers, which learn the arcs worth pricing, and their stored form. Some modules load JAX: import those late."""
