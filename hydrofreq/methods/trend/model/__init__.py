"""The mathematics of changing distributions, on arrays alone."""
