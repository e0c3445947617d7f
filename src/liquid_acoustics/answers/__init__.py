"""Properties at a state: which model answers, and how far to trust it."""
