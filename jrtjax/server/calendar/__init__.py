"""Each date's service hours and roster, the holidays, and the service area."""
