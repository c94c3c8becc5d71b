"""A day's arrays and arcs for the kernels, and the timetable and objective value of the tours that they return."""
