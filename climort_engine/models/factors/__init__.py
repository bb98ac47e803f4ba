"""What the models with time factors have in common."""
