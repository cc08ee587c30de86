"""The mathematics of `network`, on arrays of stations by years."""
