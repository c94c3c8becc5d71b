"""What is done with a schedule: reasons and offers for unserved riders, fleet sizing, and re-planning."""
