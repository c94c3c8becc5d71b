"""Places to travel times: straight line, matrix file, OSRM."""
