"""Riders' records: storing and finding them, completing their bookings, importing, exporting and erasing them."""
