"""Log-Pearson III by USGS Bulletin 17C."""
