"""The results of a frequency analysis, and their forms as JSON objects and tidy rows."""

from __future__ import annotations

from dataclasses import dataclass

from hydrofreq.core.floods import flow_entries, with_factor, with_options, with_risk
from hydrofreq.core.messages import codes_of
from hydrofreq.core.rows import Row
from hydrofreq.fitting.records import FittedRecord
from hydrofreq.methods.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(FittedRecord, Result):
    """One station's fits and the one `selected` as the answer.

    `fits` holds the average, if there is one, and then the single fits, best first. `flood_curve`
    gives the answer and its limits at any return period.
    """

    def to_dict(self) -> Row:
        """The station's entry in JSON output."""
        entry = self.record.summary()
        if self.reason:
            entry |= {"status": "failed", "reason": str(self.reason)}
        entry["warnings"] = [notice.to_dict() for notice in self.warnings]
        entry["selected"] = self.selected and self.selected.identity
        entry["fits"] = [fit.to_dict() for fit in self.fits]
        if self.life is not None or self.settings.factor is not None:
            for fit in entry["fits"]:
                for flood in fit.get("design_floods", ()):
                    flood |= with_options(flood, self.settings)
        entry |= flow_entries(self.flows, self.life)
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
        return [with_factor(row, self.settings.factor) for row in rows]

    def design_rows(self) -> list[Row]:
        """The selected fit's design floods."""
        floods = self.selected.design_floods if self.selected else ()
        return [with_options(flood.to_dict(), self.settings) for flood in floods]
