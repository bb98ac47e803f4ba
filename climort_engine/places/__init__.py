"""Places in the world: their names, where they are, and how they warm."""
