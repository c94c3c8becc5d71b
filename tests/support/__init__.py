"""Builders, random days and a brute force, shared by all tests."""
