"""From tidy tables to one dataset of aligned arrays."""
