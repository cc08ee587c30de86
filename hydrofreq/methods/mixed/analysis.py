"""Fit each kind of flood, and combine the curves by the formula that suits the data."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hydrofreq.core.defaults import MIN_VALUES
from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.floods import DesignFlood, Interval
from hydrofreq.core.messages import joined, say
from hydrofreq.core.options import changed_among, refuse
from hydrofreq.core.record import Record
from hydrofreq.core.rows import finite
from hydrofreq.distributions.derived import WithZeros
from hydrofreq.distributions.gumbel import GUMBEL
from hydrofreq.fitting import scores
from hydrofreq.fitting.batches import batch_of, bounded_at_zero, count_zeros
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.fitting.curve import FittedCurve
from hydrofreq.fitting.fit import MIXED, Fit
from hydrofreq.fitting.options import AVERAGE, ONE_RIVER_FLAGS
from hydrofreq.fitting.records import fit_record
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.fitting.warnings import FEW_IN_POPULATION
from hydrofreq.methods.mixed import warnings
from hydrofreq.methods.mixed.model import Combined, CombinedCurve
from hydrofreq.methods.mixed.reader import Kinds, StationData, by_size, read_kinds
from hydrofreq.methods.mixed.result import MixedAnalysis, Population
from hydrofreq.methods.mixed.settings import KindSettings
from hydrofreq.readers.options import ReadOptions


def analyse_mixed(
    source: StationData, reading: ReadOptions, settings: FitSettings, asked: KindSettings
) -> MixedAnalysis:
    unusable = changed_among(settings, (*ONE_RIVER_FLAGS, "--minima", "--tail-types"))
    if len(reading.durations) > 1:
        refuse(asked.flags, say("several durations are given"))
    if unusable:
        raise OptionError(
            say(
                "[[{flag}]] cannot be used where [[{kinds}]] parts the floods into kinds; leave "
                "out one of them",
                flag=unusable[0],
                kinds=asked.flags[0],
            )
        )
    return analyse_kinds(read_kinds(source, reading, asked), settings, asked)


def analyse_kinds(kinds: Kinds, settings: FitSettings, asked: KindSettings) -> MixedAnalysis:
    # No history says of which kind its floods were.
    plain = replace(settings, systematic_only=True, flows=(), all_limits=False)
    single = fit_record(kinds.annual, plain)
    if asked.second_population and not _names_a_fit(settings):
        plain = _by_gumbel(plain)
    populations = _populations(kinds, plain)
    curve = _combined(kinds, populations, settings)

    parameters = sum(len(one.fit.parameters) for one in populations)
    spare = single.record.n > parameters
    error = scores.standard_error(curve.curve, single.points, parameters) if spare else None
    selected = Fit(
        MIXED,
        "product" if kinds.every_year else "mixture",
        curve=curve.curve,
        parameters={name: float(value) for name, value in curve.curve.parameters().items()},
        standard_error=finite(error),
        q100=float(curve.curve.isf(0.01)),
        interval=None if curve.level is None else Interval("combined", curve.level),
        design_floods=curve.floods(settings.return_periods),
    )
    result = MixedAnalysis(
        kinds.annual,
        (selected, *filter(None, [single.selected])),
        selected,
        (),
        single.points,
        flows=curve.frequencies(settings.flows, settings.return_periods[-1]),
        life=settings.life,
        settings=settings,
        flood_curve=curve,
        populations=populations,
        kind_settings=asked,
        other_splits=_other_splits(kinds.annual, asked.second_population, plain),
    )
    return replace(result, warnings=warnings.about_mixed(result, kinds))


def _names_a_fit(settings: FitSettings) -> bool:
    return bool(
        settings.select or settings.distributions or settings.methods or settings.has_priors
    )


def _by_gumbel(settings: FitSettings, method: str = "mom") -> FitSettings:
    return replace(
        settings, distributions=("gumbel",), methods=(method,), select=None, shape_prior=None
    )


def _populations(kinds: Kinds, settings: FitSettings) -> tuple[Population, ...]:
    found = []
    for name, record in zip(kinds.names, kinds.records, strict=True):
        try:
            found.append(_population(name, record, kinds.annual.n, settings))
        except InputError as error:
            raise InputError(joined([name, error.args[0]], ": ")) from None
    return tuple(found)


def _population(name: str, record: Record, years: int, settings: FitSettings) -> Population:
    """A few floods can tell a location and a scale, but no shape."""
    floods = record.n - count_zeros(record)
    if floods < FEW_IN_POPULATION and not _names_a_fit(settings):
        settings = _by_gumbel(settings)
    if floods < MIN_VALUES:
        curve = _gumbel_of_few(record, settings)
        return Population(name, floods, floods / years, curve.fit, (), curve, record)
    fitted = fit_record(record, settings)
    if fitted.selected is None or fitted.flood_curve is None:
        raise InputError(fitted.reason)
    return Population(
        name, floods, floods / years, fitted.selected, fitted.warnings, fitted.flood_curve, record
    )


def _gumbel_of_few(record: Record, settings: FitSettings) -> FittedCurve:
    """Fewer floods than any other fit is allowed, as Mexican practice has them for cyclones."""
    zeros = count_zeros(record)
    floods = np.sort(record.values)[zeros:]
    methods = [how for family, how in settings.candidates() if family is GUMBEL]
    methods = [method for method in methods if method in GUMBEL.estimators]
    if len(set(floods.tolist())) < 2:
        raise InputError(
            say(
                "{record}: a kind needs at least two unequal floods; join this one to another",
                record=record.label,
            )
        )
    if not methods or settings.rule == AVERAGE:
        raise InputError(
            say(
                "{record}: {count} floods are too few for any curve but Gumbel's; give "
                "[[--dist gumbel]] as well, or name no fit",
                record=record.label,
                count=len(floods),
            )
        )
    settings = _by_gumbel(settings, methods[0])
    curve = GUMBEL.fit(methods[0], floods).curve.take(0)
    curve = WithZeros(curve, zeros / record.n) if zeros else curve
    parameters = {name: float(value) for name, value in curve.parameters().items()}
    fit = Fit(GUMBEL.name, methods[0], None, curve, parameters, q100=float(curve.isf(0.01)))
    candidate = Candidate(GUMBEL, methods[0], batch_of(record, settings), fitted=curve)
    ((interval, design),) = candidate.floods([0], settings.return_periods, settings.request)
    return FittedCurve(record, settings, replace(fit, interval=interval, design_floods=design))


def _combined(
    kinds: Kinds, populations: tuple[Population, ...], settings: FitSettings
) -> CombinedCurve:
    parts = tuple(one.fit.curve for one in populations if one.fit.curve)
    counts = tuple(record.n for record in kinds.records)
    shares = None if kinds.every_year else tuple(count / kinds.annual.n for count in counts)
    level = None if settings.interval == "none" else settings.level
    curves = tuple(one.flood_curve for one in populations)
    floor = 0.0 if bounded_at_zero(kinds.annual) else -np.inf
    return CombinedCurve(Combined(parts, shares), curves, counts, level, floor)


def _other_splits(
    record: Record, count: int | None, settings: FitSettings
) -> dict[int, Sequence[DesignFlood]]:
    """The design floods if a few more or fewer floods were taken as the second kind."""
    found, bare = {}, replace(settings, interval="none", all_limits=False)
    for other in sorted({count - 1, count + 1, count + max(2, count // 2)} - {1}) if count else ():
        with suppress(InputError):
            kinds = by_size(record, other)
            curve = _combined(kinds, _populations(kinds, bare), bare)
            found[other] = curve.floods(settings.return_periods)
    return found
