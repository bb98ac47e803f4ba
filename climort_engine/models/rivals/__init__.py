"""The three models that serve only as yardsticks in validation."""
