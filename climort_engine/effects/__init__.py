"""What a fitted model says about heat and cold."""
