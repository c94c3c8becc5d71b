"""HTTP: the guards, the routes, and the answers to errors."""
