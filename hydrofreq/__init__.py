"""Flood-frequency analysis: design floods with confidence limits."""

__version__ = "1.0.0"
