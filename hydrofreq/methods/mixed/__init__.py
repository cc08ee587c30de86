"""Floods of two or more kinds: a curve for each, and the curve that they make together."""
