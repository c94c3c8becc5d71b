"""Negotiated times: which time to promise a caller who is flexible."""
