"""Uncertainty budgets and conformity rules; nothing here knows ships or files."""
