"""Ships in service: performance over time, from a log."""
