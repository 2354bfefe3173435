"""The standard and the rational methods, with intervals by Monte Carlo. Nothing here uses PyMC."""
