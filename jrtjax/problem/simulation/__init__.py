"""Monte Carlo simulation of a schedule under random driving and boarding times."""
