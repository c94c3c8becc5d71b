"""Readers and writers, the report among them."""
