"""Proofs of how far from the best a schedule can be."""
