"""One station over several durations: n-day low flows, flood volumes and rainfall depths."""
