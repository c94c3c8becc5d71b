"""The JSON formats of VROOM, the open routing engine: its problem read as a day, and a schedule as its solution."""
