"""The results of a frequency analysis, and their forms as JSON objects and tidy rows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hydrofreq.core.floods import (
    DesignFlood,
    FloodCurve,
    FlowFrequency,
    Points,
    with_risk,
)
from hydrofreq.core.history import FloodYears
from hydrofreq.core.messages import Notice, codes_of, joined, say
from hydrofreq.core.record import FailedStation, Record
from hydrofreq.core.rows import Row
from hydrofreq.fitting.fit import FIT_COLUMNS, Fit
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """One station's fits and the one `selected` as the answer.

    `fits` holds the average, if there is one, and then the single fits, best first. `flood_curve`
    gives the answer and its limits at any return period.
    """

    record: Record
    fits: tuple[Fit, ...]
    selected: Fit | None
    warnings: tuple[Notice, ...]
    points: Points
    flows: tuple[FlowFrequency, ...] = ()
    life: int | None = None
    tail_types: Mapping[str, float | None] | None = None
    history: FloodYears | None = None
    ranked_by: str = "se"
    settings: FitSettings = field(default_factory=FitSettings)
    flood_curve: FloodCurve | None = None

    @property
    def band(self) -> Sequence[DesignFlood]:
        """The answer and its limits at return periods close enough together to draw."""
        return self.flood_curve.band(self.settings.return_periods[-1]) if self.flood_curve else ()

    @property
    def station(self) -> str:
        return self.record.station

    @property
    def reason(self) -> str | None:
        """Why the station has no answer, when none of its fits could be selected."""
        if self.selected is not None:
            return None
        causes = (
            say("{fit}: {why}", fit=fit.name, why=fit.reason or fit.objection)
            for fit in self.fits[:3]
        )
        values = {"record": self.record.label, "causes": joined(causes, "; ")}
        if all(fit.reason for fit in self.fits):
            return say(
                "{record}: every fit failed ({causes}); try another [[--dist]] or [[--method]]",
                **values,
            )
        return say(
            "{record}: no fit can be selected ({causes}); try another [[--dist]] or [[--method]]",
            **values,
        )

    def to_dict(self) -> Row:
        """The station's entry in JSON output."""
        entry = self.record.summary()
        if self.reason:
            entry |= {"status": "failed", "reason": str(self.reason)}
        entry["warnings"] = [notice.to_dict() for notice in self.warnings]
        entry["selected"] = self.selected and self.selected.identity
        entry["fits"] = [fit.to_dict() for fit in self.fits]
        if self.life is not None:
            for fit in entry["fits"]:
                for flood in fit.get("design_floods", ()):
                    flood |= with_risk(flood, self.life)
        if self.flows:
            entry["flows"] = [with_risk(flow.to_dict(), self.life) for flow in self.flows]
        if self.tail_types is not None:
            entry["tail_types"] = [
                {"type": name, "objective": value} for name, value in self.tail_types.items()
            ]
        if self.history is not None:
            entry["history"] = self.history.summary()
        return entry

    def to_rows(self) -> list[Row]:
        station = {"station": self.station, "n": self.record.n, "unit": self.record.unit}
        station["warnings"] = codes_of(self.warnings)
        rows = [
            row
            for fit in self.fits
            for row in fit.to_rows(station | {"selected": fit is self.selected})
        ]
        if self.selected is None:
            rows = [row | {"status": "failed"} for row in rows]
        for flow in self.flows:
            chosen = next(row for row in rows if row["selected"])
            rows.append(chosen | flow.to_row())
        rows = [with_risk(row, self.life) for row in rows]
        # Columns that came later stand last, where they move no other.
        later = ("flow", "return_period_lower", "return_period_upper") if self.flows else ()
        for row in rows:
            row |= {name: row.pop(name, None) for name in (*later, "predictive")}
        return rows

    def design_rows(self) -> list[Row]:
        """The selected fit's design floods."""
        floods = self.selected.design_floods if self.selected else ()
        return [with_risk(flood.to_dict(), self.life) for flood in floods]


def station_rows(result: Analysis | FailedStation) -> list[Row]:
    """Tidy rows for a station of a batch; one that failed keeps a row, with its reason."""
    if isinstance(result, FailedStation):
        return [dict.fromkeys(FIT_COLUMNS) | result.to_dict()]
    return result.to_rows()
