"""Bookings that can be read and still cannot be right, found before any solving."""
