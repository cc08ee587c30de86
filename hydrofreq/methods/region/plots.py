"""Moved to presentation/plots.py; this goes when nothing imports it."""

from hydrofreq.presentation.plots import draw_scaled_curves  # noqa: F401
