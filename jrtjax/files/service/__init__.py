"""The service file: reading one, and drafting one."""
