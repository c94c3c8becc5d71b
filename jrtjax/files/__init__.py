"""Readers and writers. What several formats share lies at the top, and each large format has a subpackage."""
