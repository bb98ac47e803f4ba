"""Which cells of a grid hold values, and what each one is a value of."""
