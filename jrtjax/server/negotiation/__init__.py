"""Gives the choice of a flexible booking's time its history: the file of `--history`, or else the stored days."""
