"""A schedule as files and text: schedule.json, the sheets, the map and the summary."""
