"""One station: fit distributions to its annual extremes, compare them and give design floods."""
