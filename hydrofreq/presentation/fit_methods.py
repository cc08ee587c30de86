"""How a record was fitted, in words for the client who reads a report."""

from hydrofreq.core.messages import joined, say
from hydrofreq.fitting.fit import Fit
from hydrofreq.fitting.options import AVERAGE
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.presentation.names import RULE_TITLES
from hydrofreq.presentation.view import Method


def how_to_compare(analysis: FittedRecord) -> str:
    scores = say(
        "Each score measures how far the record lies from a curve, so smaller is better. Curves "
        "that follow a record equally well can still part widely beyond it."
    )
    if analysis.selected is None or not analysis.selected.is_average:
        return scores
    if analysis.settings.minima:
        average = say(
            "That is why the answer is an average of three curves that cannot be negative, and "
            "not the curve with the best score. The others are for comparison."
        )
        return joined([scores, average], " ")
    average = say(
        "That is why the answer is an average of the generalised extreme value (GEV), generalised "
        "logistic (GLO) and three-parameter lognormal (LN3) distributions, and not the curve with "
        "the best score. The others are for comparison."
    )
    return joined([scores, average], " ")


def _selection(analysis: FittedRecord) -> Method:
    if analysis.fits[0].is_average:
        text = say(
            "The curve is the mean of three, none of which can be negative: a gamma and a "
            "two-parameter Weibull by L-moments (Hosking and Wallis, 1997), and a log-Pearson III "
            "by moments (Riggs, 1972). The limits allow for the shortness of the record, and come "
            "from a wider family, the generalised gamma, so as to cover the choice among them."
        )
        return Method(text, ["hosking1997", "riggs1972"])
    if len(analysis.fits) == 1:
        text = say(
            "The distribution and the method of fitting were chosen by the analyst. The limits "
            "allow for the shortness of the record, but assume that the distribution is the true "
            "one."
        )
        return Method(text)
    text = say(
        "Several curves were fitted to the annual values, and the best by the {rule} was "
        "selected. The standard error of fit (Kite, 1988) measures how far the ranked values lie "
        "from a curve. The limits allow for the shortness of the record, but assume that the "
        "selected distribution is the true one.",
        rule=RULE_TITLES[analysis.ranked_by],
    )
    return Method(text, ["kite1988"])


def _bayesian_method(analysis: FittedRecord, fit: Fit) -> list[Method]:
    expected = say(
        "The expected-probability value (Beard, 1960) has the stated annual chance once the "
        "uncertainty of the curve is counted. It suits calculations of risk and of expected damage."
    )
    if fit.distribution != AVERAGE:
        one = say(
            "The distribution was fitted by Bayesian inference (Kuczera, 1999), with no prior "
            "knowledge beyond any stated under the table. The estimate is the curve at the "
            "posterior mean of its parameters, and the limits are percentiles of the posterior."
        )
        return [Method(one, ["kuczera1999"]), Method(expected, ["beard1960"])]
    average = say(
        "The curve is an average of the generalised extreme value (GEV), generalised logistic "
        "(GLO) and three-parameter lognormal (LN3) distributions (Hosking and Wallis, 1997), each "
        "weighted by its probability given the record (Hoeting and others, 1999). The smallest "
        "tenth of the values, or more where they crowd together, count only as being small. The "
        "limits allow for the shortness of the record and for the choice among the three."
    )
    parts = [Method(average, ["hosking1997", "hoeting1999"]), Method(expected, ["beard1960"])]
    if not analysis.settings.shape_prior:
        prior = say(
            "One record says little about how heavy its tail is, so the skewness is drawn towards "
            "that of about 2,500 long river records in Europe (Blöschl and others, 2019) and the "
            "United States; the longer the record, the less so. The limits use a prior about "
            "twice as wide."
        )
        parts.insert(1, Method(prior, ["bloschl2019"]))
    return parts


def methods_of(analysis: FittedRecord) -> list[Method]:
    """The paragraphs of a report's appendix."""
    if (fit := analysis.selected) is None:
        return []
    parts = _bayesian_method(analysis, fit) if fit.diagnostics else [_selection(analysis)]
    if analysis.history is not None:
        history = say(
            "Historical floods, and years known only to lie within bounds, enter the likelihood "
            "as in Stedinger and Cohn (1986), and are plotted as in Hirsch and Stedinger (1987)."
        )
        parts.append(Method(history, ["stedinger1986", "hirsch1987"]))
    if "p_zero" in fit.parameters:
        zeros = say(
            "Years of zero were set aside, and the probabilities of the others scaled by their "
            "share of the record (Jennings and Benson, 1969)."
        )
        parts.append(Method(zeros, ["jennings1969"]))
    return parts
