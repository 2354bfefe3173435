"""What weather, water and loading added in each run, in a form that every method can use."""
