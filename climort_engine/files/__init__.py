"""From a file to a tidy table: bytes, grid, layout, observations, tidy table."""
