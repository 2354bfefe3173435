"""Simulated trials whose true speed is known."""
