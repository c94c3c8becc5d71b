"""Driving and boarding times, learned from an agency's completed trips."""
