"""Hold a user's own measurements against the recommended values."""
