"""What each kind of event does to a day, before the schedule is repaired."""
