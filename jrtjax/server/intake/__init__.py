"""What comes in: a caller's rows, an export, and the form that becomes a service file."""
