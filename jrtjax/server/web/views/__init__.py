"""A day as the pages show it. Times are HH:MM:SS; sentences follow the clock that the agency displays."""
