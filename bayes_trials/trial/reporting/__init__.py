"""The figures and sections of a trial report."""
