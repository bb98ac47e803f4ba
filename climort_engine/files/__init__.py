"""From a file's bytes to a tidy table."""
