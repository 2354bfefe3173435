"""Correction methods on trial: on simulated trials, and on measured ones."""
