"""Published formulas as pure functions of SI values; nothing here knows files or samplers."""
