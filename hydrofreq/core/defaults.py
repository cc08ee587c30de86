"""Defaults and choices shared by the command line and the Python API. Imports nothing heavy."""

RETURN_PERIODS = (2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 10000.0)
HEADLINE_PERIOD = 100.0
LOW_FLOW_HEADLINE_PERIOD = 10.0
LEVEL = 0.9
SEED = 1995
MIN_VALUES = 5

# Where the warnings that several methods give begin.
SHORT_RECORD = 30  # years
REACH_OF_A_RECORD = 5  # a return period over the years observed
FAR_ABOVE_THE_REST = 5  # the largest value over the next
WIDE_LIMITS = 2.5  # the upper limit over the estimate
WIDE_DISAGREEMENT = 1.5  # one fit's design value over another's


INTERVAL_KINDS = ("auto", "pivotal", "profile", "asymptotic", "bootstrap", "none")
SELECTION_RULES = ("se", "aicc", "ad")

# The constant a of (i − a)/(n + 1 − 2a).
PLOTTING_POSITIONS = {
    "weibull": 0.0,
    "gringorten": 0.44,
    "cunnane": 0.4,
    "blom": 0.375,
    "hazen": 0.5,
}
