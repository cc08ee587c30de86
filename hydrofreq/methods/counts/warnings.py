"""The warnings that go with fits to counts."""

import math
from collections.abc import Iterator, Sequence

from hydrofreq.core.defaults import SHORT_RECORD
from hydrofreq.core.digits import number
from hydrofreq.core.messages import Notice, say
from hydrofreq.distributions.counts.families import FAMILIES
from hydrofreq.methods.counts.model.table import CountTable
from hydrofreq.methods.counts.result import CountFit

WARNING_CODES = {
    "short-record": "The record has fewer than 30 years.",
    "large-counts": "The mean count is above 366; the values may be flows.",
    "open-class": "Moments took an open class, such as 6+, as exact.",
    "poor-fit": "The fitted distribution, or every family of the average, does not suit the data.",
    "no-zero-years": "The best fit rules out a year with no event.",
    "missing-years": "Some years have no count, and were left out.",
    "rows-left-out": "A row with a value but no year or date was left out.",
}

_POOR_FIT = 0.05
_MORE_THAN_DAILY = 366


def about_counts(tally: CountTable, fits: Sequence[CountFit]) -> Iterator[Notice]:
    if tally.n < SHORT_RECORD:
        message = say(
            "{n} years is a short record: it can hardly tell these distributions apart.", n=tally.n
        )
        yield Notice("short-record", message)
    if tally.mean > _MORE_THAN_DAILY:
        message = say(
            "The mean count is {mean}, more than one a day. If these are flows, use "
            "[[hydrofreq fit]].",
            mean=number(tally.mean),
        )
        yield Notice("large-counts", message)
    if tally.open_ended and any(fit.method == "mom" for fit in fits):
        message = say(
            "The mean, the variance and the fits by moments take {k}+ as exactly {k}, and so run "
            "low. Fits by maximum likelihood take it as open.",
            k=tally.largest,
        )
        yield Notice("open-class", message)
    best = fits[0]
    title = FAMILIES[best.distribution].title
    if best.p_value is not None and best.p_value < _POOR_FIT:
        message = say(
            "Even the best fit, the {family}, fails the chi-square test (p = {p:.1g}).",
            family=title,
            p=best.p_value,
        )
        yield Notice("poor-fit", message)
    if best.curve and best.curve.log_p0 == -math.inf:
        message = say(
            "The best fit, the {family}, rules out a year with no event, as none was seen. If "
            "such a year can happen, choose a fit that allows it.",
            family=title,
        )
        yield Notice("no-zero-years", message)
