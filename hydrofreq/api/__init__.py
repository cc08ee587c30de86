"""The public functions, a module for each method. `hydrofreq` exports them; the rest is ours."""
