"""Hosking and Wallis's (1997) index-flood method."""
