"""Tests of a record for trend, breaks, dependence and outliers."""
