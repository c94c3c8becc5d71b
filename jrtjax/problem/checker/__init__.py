"""Judges any schedule against the bookings and rules as given. It shares no feasibility code with the solver."""
