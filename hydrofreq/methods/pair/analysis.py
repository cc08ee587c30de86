"""Two stations: the bivariate model beside each station's own fits."""

from __future__ import annotations

from dataclasses import replace

from hydrofreq.core.errors import InputError
from hydrofreq.core.floods import headline, require_scalable
from hydrofreq.core.messages import say
from hydrofreq.core.record import Record
from hydrofreq.core.rows import finite
from hydrofreq.fitting.bivariate import diagnostics
from hydrofreq.fitting.bivariate.curves import JointEstimate, PairSample
from hydrofreq.fitting.bivariate.dependence import DEPENDENCES
from hydrofreq.fitting.bivariate.fitting import fit_joint
from hydrofreq.fitting.bivariate.joint import JointDistribution
from hydrofreq.fitting.bivariate.records import on_common_years, pair_sample, require_few_zeros
from hydrofreq.methods.pair import warnings
from hydrofreq.methods.pair.joint_design import coincidence, design_pairs, rate_flows
from hydrofreq.methods.pair.result import Gain, JointFit, PairAnalysis
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pair.stations import PairedStation, name_alone
from hydrofreq.methods.single.result import Analysis
from hydrofreq.readers.records.matching import named_alike


def analyse_pair(first: Record, second: Record, settings: PairSettings) -> PairAnalysis:
    first, second = named_alike([first, second])
    common = _told_apart(*on_common_years(first, second))
    records = _told_apart(first, second)
    used = records if settings.all_years else common
    for record in used:
        require_few_zeros(record)
        require_scalable(record, settings.factor)
    sample = pair_sample(*used)
    estimate = fit_joint(settings.model, settings.method, sample, settings.dependence)
    if not estimate.converged[0]:
        raise InputError(_failure(records, settings))

    joint = _joint_fit(sample, estimate, settings)
    notices = (
        *warnings.about_dependence(joint),
        *warnings.about_records(records, joint.n_common, settings),
    )
    one, other = (
        PairedStation(record, side, sample, estimate, settings).analyse(notices)
        for side, record in enumerate(used)
    )
    periods = settings.return_periods
    addable = first.unit == second.unit and warnings.are_flows(records)
    return PairAnalysis(
        settings,
        records,
        sample,
        joint,
        (one, other),
        _gains((one, other), sample, estimate, settings) if settings.all_years else (),
        tuple(rate_flows(joint.distribution, flows) for flows in settings.flows),
        design_pairs(joint.distribution, periods, addable) if settings.joint else (),
        tuple(coincidence(joint.distribution, period) for period in periods),
    )


def _told_apart(first: Record, second: Record) -> tuple[Record, Record]:
    if first.station != second.station:
        return first, second
    marks = (first.path, second.path) if first.path != second.path else (1, 2)
    return (
        replace(first, station=f"{first.station} ({marks[0]})"),
        replace(second, station=f"{second.station} ({marks[1]})"),
    )


def _failure(records: tuple[Record, Record], settings: PairSettings) -> str:
    why = say("the iteration did not converge; analyse each station with [[hydrofreq fit]]")
    if settings.model != "bev11":
        why = say(
            "the likelihood has no interior maximum, as is common when a GEV is fitted to few "
            "years; try {remedy}",
            remedy=say("[[--model bev11]]")
            if settings.all_years
            else say("[[--model bev11]] or [[--all-years]]"),
        )
    return say(
        "{first} and {second}: {model} cannot be fitted by {method}: {why}",
        first=records[0].station,
        second=records[1].station,
        model=settings.model,
        method=settings.method,
        why=why,
    )


def _joint_fit(sample: PairSample, estimate: JointEstimate, settings: PairSettings) -> JointFit:
    x, y, m = sample.common_x[0], sample.common_y[0], estimate.m[0, 0]
    first, second = (margin.take((0, 0)) for margin in estimate.margins)
    return JointFit(
        settings.model,
        settings.method,
        settings.dependence,
        n_common=len(x),
        m=float(m),
        log_likelihood=finite(estimate.log_likelihood[0]),
        zmin=None if estimate.zmin is None else finite(estimate.zmin[0]),
        correlation=float(diagnostics.correlation(x, y)),
        kendall_tau=float(diagnostics.kendall_tau(x, y)),
        independence_p=finite(
            diagnostics.independence_p(settings.model, sample, settings.dependence)[0]
        ),
        dependence_fit_p=diagnostics.dependence_fit_p(x, y, settings.dependence, settings.seed),
        distribution=JointDistribution((first, second), DEPENDENCES[settings.dependence], m),
    )


def _gains(
    stations: tuple[Analysis, Analysis],
    sample: PairSample,
    estimate: JointEstimate,
    settings: PairSettings,
) -> tuple[Gain, ...]:
    period = settings.return_periods[headline(settings.return_periods)]
    years = diagnostics.equivalent_years(settings.model, sample, estimate, 1 / period)
    return tuple(
        Gain(
            period,
            next(fit for fit in analysis.fits if fit.name == name_alone(settings.model, side)),
            finite(years[side]),
            finite(years[side] - analysis.record.n),
        )
        for side, analysis in enumerate(stations)
    )
