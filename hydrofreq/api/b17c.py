"""Bulletin 17C."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike, fspath
from typing import Unpack

from numpy.typing import ArrayLike

from hydrofreq.api.keywords import Data, Names, Numbers, ReadingKeywords, documented
from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import given_flags, refuse, settings_from, several
from hydrofreq.methods.b17c.analysis import analyse_b17c, analyse_b17c_file, as_result
from hydrofreq.methods.b17c.result import B17CAnalysis, B17CStudy
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.b17c.warnings import with_overridden, with_unused_card
from hydrofreq.readers.memory import as_record
from hydrofreq.readers.options import ReadOptions
from hydrofreq.readers.records.selection import labels_or_choice


@documented(B17CSettings, ReadOptions)
def fit_b17c(  # type: ignore[misc]  # here `years` may also be those of an array
    source: Data | None = None,
    /,
    years: ArrayLike | None = None,
    *,
    station: Names | None = None,
    data: Data | None = None,
    skew: str | None = None,
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
    regional_skew_se: float | None = None,
    weighting: str | None = None,
    low_outliers: str | None = None,
    low_outlier_threshold: float | None = None,
    thresholds: Iterable[str | Sequence[float]] = (),
    keep_regulated: bool = False,
    return_periods: Numbers | None = None,
    aep: Numbers | None = None,
    level: float | None = None,
    plotting_position: str | float | None = None,
    extend_from: Data | None = None,
    flows: Numbers = (),
    life: int | None = None,
    factor: float | None = None,
    **keywords: Unpack[ReadingKeywords],
) -> B17CAnalysis | B17CStudy:
    """Fit log-Pearson III by USGS Bulletin 17C. This is not USGS software.

    `source` is one station's peaks, a station file, or a PeakFQ .psf, whose choices the keywords
    override. `station` picks from a file, and `data` is the peak file of a .psf, in place of the
    one that it names. One station gives a B17CAnalysis, and several a B17CStudy of them.

    >>> import hydrofreq as hf
    >>> result = hf.fit_b17c("examples/peakfq.psf", station="99000100")
    >>> result.skew_option, round(result.fit.q100, -2)
    ('weighted', 9300.0)
    """
    settings, reading = settings_from(B17CSettings, locals()), settings_from(ReadOptions, keywords)
    years, reading = labels_or_choice(years, reading)
    if source is None:
        source, data = data, None
    if source is None or not (data is None or isinstance(data, str | PathLike)):
        raise OptionError(say("give the peaks or a file first; `data` is for a .psf's peak file"))
    if isinstance(source, str | PathLike):
        refuse(given_flags({"--years": years is not None}), say("a file brings its own years"))
        results, _ = analyse_b17c_file(
            fspath(source), settings, several(station), reading, fspath(data) if data else None
        )
        return as_result(results, settings)
    names = several(station)
    given = {"--station": len(names) > 1, "--data": data}
    refuse(given_flags(given), say("the peaks are not from a file"))
    record = as_record(source, years, reading=reading, station=names[0] if names else None)
    return analyse_b17c(with_overridden(with_unused_card(record), settings), settings)
