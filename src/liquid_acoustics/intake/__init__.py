"""Bring in what comes from outside: files of measurements, and new liquids."""
