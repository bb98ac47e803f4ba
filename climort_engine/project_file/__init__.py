"""The .climort file: an analysis with its data and results, in one zip."""
