"""Setting the desk up in the browser: the form that writes the service file, map files, and the address book."""
