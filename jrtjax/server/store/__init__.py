"""The database: each day as a log of events with snapshots, beside the tables of other features."""
