"""Road times from an OpenStreetMap file: reading it, its graph of turns, and the queries. It needs the extra `maps`."""
