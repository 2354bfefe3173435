"""Bayesian analysis of ships' speed and power trials."""
