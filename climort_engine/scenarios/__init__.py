"""Future climates for the fitted regions: read or replayed, corrected and checked."""
