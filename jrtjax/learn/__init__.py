"""Learning which arcs are worth pricing. Its modules load JAX, so import them late."""
