"""Reports, assembled from the sections that each method offers."""
