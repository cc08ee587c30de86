"""Distributions of the number of floods a year."""
