"""The search for a scorer's hyperparameters."""
