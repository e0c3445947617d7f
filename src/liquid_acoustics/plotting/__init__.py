"""Charts of a liquid, for Matplotlib and for the site."""
