"""The problem's data: trips, service rules, the day as arrays, the schedule, and the checker."""
