"""Rainfall intensity-duration-frequency curves."""
