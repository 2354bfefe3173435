"""The Bayesian method; its model is described in ``models/trial.md``."""
