"""The speed and power trial: its case, model, result and report."""
