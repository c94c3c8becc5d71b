"""report.html: its templates, and the charts, which the server's pages draw too."""
