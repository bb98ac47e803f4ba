"""Finding places, and fetching their data."""
