"""The service area, hours and holidays of a GTFS-Flex feed. It needs shapely, from the extra `serve`."""
