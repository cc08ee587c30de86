"""Log-Pearson III by the methods of USGS Bulletin 17C (England et al., 2019)."""
