"""The many ways in which people write headings, numbers, dates and ages."""
