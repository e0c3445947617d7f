"""Layer 6: audit, diff, export, corrections and generated files. No lower layer imports it."""
