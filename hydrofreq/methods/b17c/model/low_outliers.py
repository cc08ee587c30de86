"""The former home of the low-outlier test."""

from hydrofreq.fitting.low_outliers import multiple_grubbs_beck

__all__ = ["multiple_grubbs_beck"]
