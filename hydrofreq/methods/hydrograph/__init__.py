"""Design hydrographs, from the flood volumes of several durations."""
