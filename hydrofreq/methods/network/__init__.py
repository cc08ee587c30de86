"""Floods at short records and ungauged sites, from all the gauges of a network."""
