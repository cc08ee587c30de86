"""Distributions of class (a, b) for the number of events a year (Escalante, 2017)."""
