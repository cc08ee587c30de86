"""The outcomes of a record's tests."""

from __future__ import annotations

from dataclasses import dataclass, field

from hydrofreq.core.messages import Notice, joined
from hydrofreq.core.record import Record
from hydrofreq.core.rows import JsonFields, Row
from hydrofreq.methods.result import Result
from hydrofreq.methods.screening.settings import ScreeningSettings

WARNING_CODES = {
    "mann-kendall": "The values rise or fall with time.",
    "pettitt": "The values change level at some year.",
    "serial-correlation": "Over a tenth of the lags are outside Anderson's limits.",
    "wald-wolfowitz": "Each year depends on the one before.",
    "helmert": "Runs above and below the mean are too long or too short.",
    "student": "The two halves of the record have different means.",
    "cramer": "The last 60% or 30% of the record has a different mean.",
    "high-outliers": "A value is too high for the rest, by Grubbs and Beck's test.",
    "low-outliers": "A value is too low for the rest, by Grubbs and Beck's test.",
    "multiple-grubbs-beck": "The smallest values lie apart, and may bend the fit.",
}


@dataclass(frozen=True)
class Verdict(JsonFields):
    """One test's outcome. `passed` is None where the test could not be made."""

    test: str
    passed: bool | None
    verdict: str
    statistic: float | None = None
    p_value: float | None = None
    details: Row = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Screening(Result):
    """A record's verdicts. Each failed test is also a warning, whose code is the test's name."""

    record: Record
    tests: tuple[Verdict, ...]
    settings: ScreeningSettings = field(default_factory=ScreeningSettings)

    @property
    def failed(self) -> list[Verdict]:
        return [test for test in self.tests if test.passed is False]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        failed = (Notice(one.test, joined([one.test, one.verdict], ": ")) for one in self.failed)
        return (*self.record.warnings, *failed)

    def to_dict(self) -> Row:
        return self.record.summary() | {
            "warnings": [notice.to_dict() for notice in self.warnings],
            "tests": [test.to_dict() for test in self.tests],
        }

    def to_rows(self) -> list[Row]:
        """A row for each test."""
        columns = ("test", "statistic", "p_value", "passed", "verdict")
        return [
            {"station": self.record.station} | {name: entry[name] for name in columns}
            for entry in map(Verdict.to_dict, self.tests)
        ]
