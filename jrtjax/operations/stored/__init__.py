"""A live day to and from what is stored: snapshots and log entries as JSON, and written schedules."""
