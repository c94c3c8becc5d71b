"""Ruin and recreate: its settings, what it knows of a day, and its coolings."""
