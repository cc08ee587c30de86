"""A station's analyses for several durations, and their forms as JSON objects and tidy rows."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta

from hydrofreq.core.messages import Notice
from hydrofreq.core.rows import Row
from hydrofreq.core.terms import statistic_name
from hydrofreq.core.windows import Duration
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.result import Result
from hydrofreq.methods.single.result import Analysis
from hydrofreq.readers.records.volumes import volume_scale


@dataclass(frozen=True, eq=False, repr=False)
class DurationAnalysis(Result):
    """One station's `analyses`, shortest duration first. `result["7d"]` is one of them."""

    analyses: tuple[Analysis, ...]
    settings: FitSettings
    warnings: tuple[Notice, ...]

    @property
    def station(self) -> str:
        return self.analyses[0].station

    def __getitem__(self, duration: str | timedelta) -> Analysis:
        by_duration = {str(one.record.duration): one for one in self.analyses}
        return by_duration[str(Duration.parse(duration))]

    def to_dict(self) -> Row:
        """`stations` has an entry for each duration, as a single fit would have."""
        return {
            "stations": [_entry(analysis) for analysis in self.analyses],
            "warnings": [notice.to_dict() for notice in self.warnings],
        }

    def to_rows(self) -> list[Row]:
        return [
            row | _window(analysis) | _volumes(analysis, row)
            for analysis in self.analyses
            for row in analysis.to_rows()
        ]

    def design_rows(self) -> list[Row]:
        """The answer for each duration and return period."""
        rows = []
        for analysis in self.analyses:
            record = analysis.record
            for row in analysis.design_rows():
                name = statistic_name(record, self.settings.minima, row["return_period"])
                row = {"duration": str(record.duration)} | row | _volumes(analysis, row)
                rows.append(row | ({"statistic": name} if name else {}))
        return rows


def _window(analysis: Analysis) -> Row:
    summary = analysis.record.summary()
    return {name: summary[name] for name in ("duration", "season")}


def _volumes(analysis: Analysis, flood: Row) -> Row:
    if (scale := volume_scale(analysis.record)) is None:
        return {}
    return {
        "volume": scale.of(flood.get("estimate")),
        "volume_lower": scale.of(flood.get("lower")),
        "volume_upper": scale.of(flood.get("upper")),
        "volume_unit": scale.unit,
    }


def _entry(analysis: Analysis) -> Row:
    entry = analysis.to_dict()
    for fit in entry["fits"]:
        for flood in fit.get("design_floods", ()):
            flood |= _volumes(analysis, flood)
    return entry
