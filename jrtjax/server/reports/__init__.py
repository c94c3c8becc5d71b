"""Reports for a range of dates: the figures that funders ask for, and the completed trips for calibration."""
