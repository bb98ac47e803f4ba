"""The .climort file: a project with its data and results, in one zip."""
