"""The API: one module for each kind of work at the desk."""
