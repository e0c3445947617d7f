"""Layer 2: pandera models, the one definition of each table's shape."""
