"""Layer 3: validated, typed tables."""
