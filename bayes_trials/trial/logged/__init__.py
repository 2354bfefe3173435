"""From raw logs to the table of steady runs."""
