"""Joins the layers: read, travel, score, solve, check."""
