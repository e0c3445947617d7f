"""Layer 4: measurements in common units, and the models built on them."""
