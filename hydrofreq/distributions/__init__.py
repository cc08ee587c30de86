"""A module for each family of distributions: its formulas and its batched estimators."""
