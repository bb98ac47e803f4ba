"""What every fitted model offers."""
