"""The uncertainty budget of the instruments, with or without a trial."""
