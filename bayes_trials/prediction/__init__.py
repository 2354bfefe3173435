"""From model tests to the ship, by the ITTC 1978 method."""
