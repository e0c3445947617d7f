"""Layer 5: answers, explanations, citations and plots."""
