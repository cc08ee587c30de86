"""Tables of counts, and the estimators that fit distributions to them (Escalante, 2017)."""
