"""Last stage: columns to years and their extremes."""
