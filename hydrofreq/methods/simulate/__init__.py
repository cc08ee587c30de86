"""Monte Carlo studies of estimators, limits and selection rules."""
