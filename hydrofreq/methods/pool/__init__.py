"""Stations pooled by the index-flood method."""
