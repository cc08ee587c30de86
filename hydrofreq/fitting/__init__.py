"""Fitting annual extremes: the candidates, their selection, the average, curves and warnings."""
