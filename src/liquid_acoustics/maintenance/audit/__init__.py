"""Check the data against itself and against outside references. Needs the `audit` extra."""
