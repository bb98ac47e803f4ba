"""A project: sources, scenarios and named runs, with the results that follow from them."""
