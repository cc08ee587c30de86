"""Fit distributions to the number of events a year, and compare them."""

from __future__ import annotations

import math

from hydrofreq.core import defaults
from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import say, say_count
from hydrofreq.distributions.counts.families import FAMILIES, CountFamily
from hydrofreq.methods.counts.model.estimators import NotApplicable, estimate, free_parameters
from hydrofreq.methods.counts.model.table import CountTable, chi_square
from hydrofreq.methods.counts.result import CountAnalysis, CountFit
from hydrofreq.methods.counts.settings import CountSettings
from hydrofreq.methods.counts.warnings import about_counts


def analyse_counts(tally: CountTable, settings: CountSettings) -> CountAnalysis:
    _require_fittable(tally, settings.trials)
    fits = [_fit(FAMILIES[name], way, tally, settings.trials) for name, way in settings.candidates]
    fits.sort(key=lambda fit: (math.inf if fit.aic is None else round(fit.aic, 6), fit.method))
    warnings = (*tally.warnings, *about_counts(tally, fits))
    return CountAnalysis(tally, tuple(fits), warnings, settings)


def _require_fittable(tally: CountTable, trials: int | None) -> None:
    where = tally.path or tally.name
    if trials is not None and trials < tally.largest:
        raise InputError(
            say(
                "{where}: a count of {largest} cannot come from {trials} trials; give "
                "[[--trials {largest}]] or more",
                where=where,
                largest=tally.largest,
                trials=trials,
            )
        )
    if tally.n < defaults.MIN_VALUES:
        raise InputError(
            say(
                "{where}: only {counts}, and at least {least} are needed; supply a longer record",
                where=where,
                counts=say_count(tally.n, "{count} count", "{count} counts"),
                least=defaults.MIN_VALUES,
            )
        )
    if not tally.largest:
        raise InputError(
            say("{where}: all {n} counts are 0; count smaller floods too", where=where, n=tally.n)
        )


def _fit(family: CountFamily, method: str, tally: CountTable, trials: int | None) -> CountFit:
    try:
        curve = estimate(family, method, tally, trials)
    except NotApplicable as error:
        return CountFit(family.name, method, error.args[0])
    log_likelihood, expected = tally.log_likelihood(curve), tally.expected(curve)
    free = free_parameters(family, trials)
    # With p0 = 0 the class of zeros is not among those tested, so p0 takes no freedom from them.
    test = chi_square(tally.frequencies, expected, free - (curve.parameters.get("p0") == 0))
    aic = 2 * (free - log_likelihood)
    return CountFit(family.name, method, None, curve, log_likelihood, aic, test, expected)
