"""The answer in one sentence, worded alike on a terminal, in a notebook and in a report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hydrofreq.core.digits import figure, number, percent
from hydrofreq.core.floods import DesignFlood, headline
from hydrofreq.core.messages import joined, say
from hydrofreq.core.record import Record
from hydrofreq.core.terms import statistic_name, terms_of
from hydrofreq.core.windows import DAY, Duration
from hydrofreq.presentation.names import duration_in_words


@dataclass(frozen=True)
class Measure:
    """What some figures are of: an `event` such as a flood or a low flow, in a unit.

    A `factor` is an allowance, which is shown beside the plain figures.
    """

    event: str
    unit: str | None = None
    digits: int = 4
    minima: bool = False
    factor: float | None = None

    @classmethod
    def of(cls, record: Record, minima: bool = False, factor: float | None = None) -> Measure:
        return cls(terms_of(record, minima).event, record.unit, record.digits, minima, factor)

    def amount(self, value: float | None) -> str:
        unit = self.unit or ""
        times = "x " if unit[:1].isdigit() else ""  # 377.7 x 1000 ft3/s
        return f"{figure(value, self.digits)} {times}{unit}".strip()


@dataclass(frozen=True)
class Answer:
    """A design value with its limits at confidence `level`. `str()` gives the sentence.

    `event` is the measure's, with whatever narrows it: flood over 7 days. `basis` opens the
    sentence: By Bulletin 17C. `no_lower` words a lower limit that is missing for a known reason.
    """

    flood: DesignFlood
    measure: Measure
    station: str
    level: float | None = None
    event: str | None = None
    basis: str | None = None
    no_lower: str | None = None

    @classmethod
    def of(
        cls,
        record: Record,
        floods: Sequence[DesignFlood],
        level: float | None,
        *,
        minima: bool = False,
        factor: float | None = None,
        basis: str | None = None,
    ) -> Answer:
        """The headline among a record's design floods."""
        flood = headline_of(floods, minima)
        event = _event(record, minima, flood.return_period)
        return cls(flood, Measure.of(record, minima, factor), record.station, level, event, basis)

    def __str__(self) -> str:
        sentence = str(self._sentence())
        if self.basis:
            sentence = f"{self.basis}, {sentence[0].lower()}{sentence[1:]}"
        if (factor := self.measure.factor) is None:
            return sentence
        allowance = say(
            "With a factor of {factor}, it is {value}.",
            factor=number(factor, 8),
            value=self.measure.amount(self.flood.estimate * factor),
        )
        return f"{sentence} {allowance}"

    def with_limits(self, value: str) -> str:
        """As one of several in a sentence: `value`, and the limits in brackets."""
        flood, digits = self.flood, self.measure.digits
        if self.level is None or flood.lower is None or flood.upper is None:
            return value
        return say(
            "{text} ({level} limits {lower} to {upper})",
            text=value,
            level=percent(self.level),
            lower=figure(flood.lower, digits),
            upper=figure(flood.upper, digits),
        )

    def _sentence(self) -> str:
        flood, digits = self.flood, self.measure.digits
        values = {
            "period": number(flood.return_period),
            "event": self.event or self.measure.event,
            "station": self.station,
            "estimate": self.measure.amount(flood.estimate),
        }
        if self.level is None or (flood.lower is None and flood.upper is None):
            return say("The {period}-year {event} at {station} is {estimate}.", **values)
        unknown = say("one that could not be found")
        return say(
            "The {period}-year {event} at {station} is {estimate}, with {level} limits of {lower} "
            "and {upper}.",
            level=percent(self.level),
            lower=(self.no_lower or unknown)
            if flood.lower is None
            else figure(flood.lower, digits),
            upper=unknown if flood.upper is None else figure(flood.upper, digits),
            **values,
        )


def sentences(*parts: Answer | str | None) -> str:
    """Several answers, or an answer and what qualifies it, as one paragraph."""
    return joined((part if isinstance(part, str) else str(part) for part in parts if part), " ")


def headline_of(floods: Sequence[DesignFlood], minima: bool = False) -> DesignFlood:
    return floods[headline([flood.return_period for flood in floods], minima)]


def _duration(record: Record) -> Duration | None:
    """A depth of rain means nothing without its duration, which may be the gauge's own step."""
    if record.duration or record.quantity != "rain" or record.dated is None:
        return record.duration
    step = record.dated.step_seconds
    return Duration(int(step)) if step <= DAY else None


def _event(record: Record, minima: bool, period: float) -> str:
    event = terms_of(record, minima).event
    if name := statistic_name(record, minima, period):
        event = say("{event} ({name})", event=event, name=name)
    elif duration := _duration(record):
        event = say("{event} over {time}", event=event, time=duration_in_words(duration))
    if record.season:
        event = say("{event} from {season}", event=event, season=record.season.in_words)
    return event
