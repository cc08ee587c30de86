"""Design floods from the peaks over a threshold."""
