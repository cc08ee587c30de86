"""Records as they were read."""
