"""`fit` run whole: fitted records as results that can show themselves."""

from collections.abc import Sequence

from hydrofreq.core.record import FailedStation, Record
from hydrofreq.fitting.records import fit_record, fit_records
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.single.result import Analysis


def analyse(record: Record, settings: FitSettings) -> Analysis:
    """One station."""
    return Analysis(**vars(fit_record(record, settings)))


def analyse_many(
    records: Sequence[Record], settings: FitSettings
) -> list[Analysis | FailedStation]:
    """Many stations, in order."""
    return [
        one if isinstance(one, FailedStation) else Analysis(**vars(one))
        for one in fit_records(records, settings)
    ]
