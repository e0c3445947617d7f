"""An answer or a liquid in words: its evidence, its doubts and its sources."""
