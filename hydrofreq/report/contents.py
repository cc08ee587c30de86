"""Everything that a report says about its stations, gathered before any of it is written."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import Notice
from hydrofreq.core.record import FailedStation
from hydrofreq.methods.b17c.result import B17CAnalysis
from hydrofreq.methods.pair.analysis import PairAnalysis, PairSettings, analyse_pair
from hydrofreq.methods.pot.analysis import PotAnalysis, PotSettings, analyse_pot
from hydrofreq.methods.screening.model import Screening, screen
from hydrofreq.methods.single.result import Analysis

MOST_STATIONS_IN_FULL = 30
"""Beyond this many, a report leaves out each station's plots and peaks over a threshold."""

Result = Analysis | B17CAnalysis | FailedStation


@dataclass(frozen=True)
class Chapter:
    """One station. `without_pot` says why a dated series gave no peaks over a threshold."""

    analysis: Analysis | B17CAnalysis
    screening: Screening | None
    pot: PotAnalysis | None = None
    without_pot: str | None = None


@dataclass(frozen=True)
class Dossier:
    """`chapters` has an entry for each of `results`: None where the station failed."""

    results: Sequence[Result]
    chapters: Sequence[Chapter | None]
    pair: PairAnalysis | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def in_full(self) -> bool:
        return len(self.results) <= MOST_STATIONS_IN_FULL

    @property
    def failed(self) -> list[FailedStation]:
        return [result for result in self.results if isinstance(result, FailedStation)]


def _chapter(analysis: Analysis | B17CAnalysis, pot: PotSettings | None) -> Chapter:
    record, screening = analysis.record, None
    # Bulletin 17C can work with too few exact, gauged peaks to test.
    with suppress(InputError):
        screening = screen(record)
    if pot is None or record.dated is None:
        return Chapter(analysis, screening)
    try:
        annual = analysis if isinstance(analysis, Analysis) else None
        return Chapter(analysis, screening, analyse_pot(record, pot, annual))
    except InputError as error:
        return Chapter(analysis, screening, without_pot=str(error))


def compile_dossier(
    results: Sequence[Result], pair: PairSettings | None, pot: PotSettings | None
) -> Dossier:
    """Two stations are also analysed as a pair, if `pair` is given and their years allow."""
    pot = pot if len(results) <= MOST_STATIONS_IN_FULL else None
    chapters = [None if isinstance(one, FailedStation) else _chapter(one, pot) for one in results]
    records = [chapter.analysis.record for chapter in chapters if chapter]
    if pair is None or not len(results) == len(records) == 2:
        return Dossier(results, chapters)
    try:
        return Dossier(
            results, chapters, analyse_pair(records[0], records[1], pair, with_band=True)
        )
    except InputError as error:
        notice = Notice("not-a-pair", f"The two stations are not analysed together: {error}")
        return Dossier(results, chapters, warnings=(notice,))
