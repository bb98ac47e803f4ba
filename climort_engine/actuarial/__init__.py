"""For actuaries: mortality factors, the values of lives and policies under them, and hot years."""
