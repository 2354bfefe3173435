"""Priors, sampling, diagnostics and saved draws; the only place that knows the sampler."""
