"""The work of one task: some sites' floods, with the network and alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydrofreq.core.floods import Interval, Points, design_floods
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.fitting import record_warnings
from hydrofreq.fitting.fit import Diagnostics, Fit
from hydrofreq.fitting.options import AVERAGE, BAYES
from hydrofreq.fitting.records import FittedRecord, fit_records
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.network.curve import NetworkCurve
from hydrofreq.methods.network.model.floods import FloodRequest, SiteFloods, floods_at
from hydrofreq.methods.network.model.loans import Loan
from hydrofreq.methods.network.result import Lender, NetworkSite
from hydrofreq.methods.network.settings import NetworkSettings
from hydrofreq.numerics.moments import exceedance_positions

_OUTLINE = (1.009, 1.1, 1.4, 2.0, 5.0, 20.0, 100.0, 1000.0)
_OF_THE_RECORD = {"high-outlier", "isolated-years", "trend", "break"}


@dataclass(frozen=True)
class Borrower:
    """A site, and all that the network has to say of it."""

    record: Record
    loan: Loan
    lenders: tuple[Lender, ...]
    latitude: float | None
    longitude: float | None
    warnings: tuple[Notice, ...]


def answer_sites(
    sites: Sequence[Borrower], settings: NetworkSettings
) -> list[NetworkSite | FailedStation]:
    asked = settings.return_periods
    periods = (*asked, *(period for period in _OUTLINE if period not in asked))
    request = FloodRequest(
        periods, len(asked), settings.level, settings.seed, settings.headline_period
    )
    together = floods_at([site.loan for site in sites], request)
    # The average is `fit`'s own, to the last digit. Of the single fits beside it, one is the least.
    of_fit = FitSettings(("gumbel",), ("mom",), AVERAGE, asked, settings.level, seed=settings.seed)
    alone = iter(fit_records([site.record for site in sites if site.record.n], of_fit))
    return [
        _site(site, floods, next(alone) if site.record.n else None, request, settings)
        for site, floods in zip(sites, together, strict=True)
    ]


def _site(
    site: Borrower,
    floods: SiteFloods | None,
    alone: FittedRecord | FailedStation | None,
    request: FloodRequest,
    settings: NetworkSettings,
) -> NetworkSite | FailedStation:
    record = site.record
    if floods is None:
        return FailedStation(record.station, _why_failed(record), record.path)
    own = alone if isinstance(alone, FittedRecord) else None
    outline = np.array([request.periods, floods.lower, floods.upper])[
        :, np.argsort(request.periods)
    ]
    curve = NetworkCurve(floods.curve, outline, site.loan, request)
    return NetworkSite(
        record,
        _fit(floods, settings),
        own.selected if own else None,
        floods.equivalent_years,
        float(floods.estimate[request.periods.index(2)]),
        site.lenders,
        site.latitude,
        site.longitude,
        (*record.warnings, *_about_record(record, own, settings), *site.warnings),
        curve.frequencies(settings.flows, settings.return_periods[-1]),
        Points(np.sort(record.values), exceedance_positions(record.n)),
        curve,
        own.flood_curve if own else None,
        settings,
    )


def _why_failed(record: Record) -> str:
    if not record.n:
        return say(
            "{record}: the network predicts no possible curve for it; check its descriptors "
            "against the gauges'",
            record=record.label,
        )
    return say(
        "{record}: its posterior could not be sampled, as when many values are equal or its "
        "floods are nothing like the network's; check them, or use [[hydrofreq fit]]",
        record=record.label,
    )


def _fit(floods: SiteFloods, settings: NetworkSettings) -> Fit:
    parameters = {name: float(value) for name, value in floods.curve.parameters().items()}
    columns = floods.estimate, floods.lower, floods.upper, floods.predictive
    asked = settings.return_periods
    return Fit(
        AVERAGE,
        BAYES,
        curve=floods.curve,
        parameters=parameters,
        q100=float(floods.curve.isf(0.01)),
        interval=Interval("posterior", settings.level),
        design_floods=design_floods(asked, *(column[: len(asked)] for column in columns)),
        diagnostics=Diagnostics(floods.effective_draws, np.nan, np.nan, (), np.nan, None, None),
    )


def _about_record(
    record: Record, alone: FittedRecord | None, settings: NetworkSettings
) -> Iterator[Notice]:
    if alone:
        yield from (notice for notice in alone.warnings if notice.code in _OF_THE_RECORD)
    if record.intervals or record.perception:
        message = say(
            "The network uses only exact gauged values. Its answer lacks the historic or inexact "
            "peaks, which the answer alone may use."
        )
        yield Notice("history-unused", message)
    if record.n:
        zeros = int(np.count_nonzero(record.values == 0))
        of_record = record_warnings.about_record(record, (), zeros=zeros)
        yield from (notice for notice in of_record if notice.code == "zero-flows")
        yield from record_warnings.about_flows(record, settings.flows)
