"""Flow-duration curves: the share of the time for which each flow is equalled or exceeded."""
