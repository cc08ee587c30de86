"""Many stations, each fitted as it would be alone."""
