"""Model cards: each model's equations and its default priors, with their sources."""
