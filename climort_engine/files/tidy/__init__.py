"""From observations to the tidy table of each kind."""
