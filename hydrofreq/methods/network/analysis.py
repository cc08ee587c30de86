"""Learn a network from all its gauges, and answer the sites that were asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import finite
from hydrofreq.core.workers import Workers
from hydrofreq.methods.network.answers import Borrower, answer_sites
from hydrofreq.methods.network.assembly import Assembly, Station, assemble
from hydrofreq.methods.network.model.loans import lenders_of, loan_to
from hydrofreq.methods.network.model.network import Network
from hydrofreq.methods.network.model.sites import FEWEST_GAUGES, FEWEST_YEARS, repeated_rivers
from hydrofreq.methods.network.reader import read_sites
from hydrofreq.methods.network.result import Lender, NetworkAnalysis, NetworkSummary
from hydrofreq.methods.network.settings import NetworkSettings
from hydrofreq.methods.network.validation import validate
from hydrofreq.methods.network.warnings import SiteChecks, about_network
from hydrofreq.methods.stations import in_lots
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.pick import named_stations

_LENDERS_SHOWN = 5
_SITES_PER_TASK = 400
_WORTH_SHARING = 150


def gather(stations: Sequence[Station], sites: Any, reading: ReadOptions) -> Assembly:
    """`sites` is a file, a table in memory, or None for what the records' own files state."""
    if not (names := [one.station for one in stations]):
        _require_gauges(0)
    return assemble(stations, None if sites is None else read_sites(sites, names, reading))


def analyse_network(
    assembly: Assembly,
    names: Sequence[str],
    settings: NetworkSettings,
    workers: Workers,
    advance: Callable[[int], None] | None = None,
) -> NetworkAnalysis:
    """`names` limit the answers, and not the lenders. `advance` is told of each lot of sites."""
    asked = named_stations(assembly.stations, names, say("the network"))
    repeats = repeated_rivers(assembly.sites)
    lend = assembly.sites.can_lend
    lend[list(repeats)] = False
    _require_gauges(int(lend.sum()))
    network = Network(assembly.sites, lend)
    checks = SiteChecks(assembly, network, repeats)

    row_of = {record: row for row, record in enumerate(assembly.records)}
    rows = {index: row_of[one] for index, one in enumerate(asked) if isinstance(one, Record)}
    tasks = {
        index: (assembly.records[row].n, _borrower(assembly, network, checks, row))
        for index, row in rows.items()
    }
    work, heavy = partial(answer_sites, settings=settings), len(rows) >= _WORTH_SHARING
    found = in_lots(work, tasks, _SITES_PER_TASK, workers, heavy, advance)
    answers = [one if isinstance(one, FailedStation) else found[i] for i, one in enumerate(asked)]

    unasked = [s for s in assembly.stations if isinstance(s, FailedStation) and s not in asked]
    warnings = [*assembly.warnings, *about_network(len(network.gauges), unasked)]
    warnings += map(checks.about_repeat, sorted(repeats.keys() - rows.values())[:1])
    validation = validate(assembly, lend, settings, workers) if settings.validate else None
    if validation and not (validation.ungauged or validation.short_records):
        message = say("Nothing could be tested: that takes four gauges, and records of 10 years.")
        warnings.append(Notice("not-validated", message))
    records = tuple(record for record in assembly.records if record.n)
    summary = _summary(assembly, network)
    return NetworkAnalysis(tuple(answers), summary, validation, records, tuple(warnings), settings)


def _require_gauges(count: int) -> None:
    if count < FEWEST_GAUGES:
        raise InputError(
            say(
                "a network needs at least {least} different gauges with {years} years of flow, "
                "and this has {count}; add stations, or use [[hydrofreq pair]] or "
                "[[hydrofreq fit]]",
                least=FEWEST_GAUGES,
                years=FEWEST_YEARS,
                count=count,
            )
        )


def _borrower(assembly: Assembly, network: Network, checks: SiteChecks, row: int) -> Borrower:
    loan, records, places = loan_to(network, row), assembly.records, assembly.sites.coordinates
    found = (column.tolist() for column in lenders_of(network, row, loan, _LENDERS_SHOWN))
    lenders = tuple(
        Lender(
            records[at].station,
            share,
            finite(distance),
            records[at].n,
            shared,
            finite(correlation),
            *map(finite, places[at]),
        )
        for at, share, distance, correlation, shared in zip(*found, strict=True)
    )
    latitude, longitude = map(finite, places[row])
    return Borrower(records[row], loan, lenders, latitude, longitude, tuple(checks.about(row)))


def _summary(assembly: Assembly, network: Network) -> NetworkSummary:
    table, sites = assembly.table, assembly.sites
    used = dict(zip(table.descriptors, network.used.tolist(), strict=True))
    coordinates = sites.coordinates[network.gauges]
    return NetworkSummary(
        len(network.gauges),
        int(np.isfinite(sites.flows[network.gauges]).sum()),
        int(np.isfinite(coordinates).all(axis=1).sum()),
        tuple(name for name in used if used[name]),
        (*table.unused_columns, *(name for name in used if not used[name])),
        table.path,
        coordinates,
    )
