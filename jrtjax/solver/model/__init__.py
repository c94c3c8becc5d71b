"""A day in the kernels' terms and back: its arrays and arcs, and the timetable and merit of its tours."""
