"""Many trials together: how predictions and corrections really err."""
