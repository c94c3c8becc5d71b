"""Where places are, and how long the drive between them takes at each hour."""
