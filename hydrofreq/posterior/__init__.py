"""Posterior distributions of frequency curves: one family, or the average of three."""
