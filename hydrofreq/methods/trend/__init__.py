"""Floods that change with time or with a covariate."""
