"""report.html, and the templates and scripts that draw it."""
