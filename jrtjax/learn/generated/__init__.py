"""Generated days, for training without a history."""
