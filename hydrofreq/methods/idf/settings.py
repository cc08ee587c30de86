"""What the user asked of an intensity-duration-frequency analysis, checked once."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.floods import FACTOR
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    Option,
    Settings,
    changed_among,
    choice_advice,
    option_field,
    options_of,
    real,
    refuse,
    refuse_without_limits,
    rising,
    switch,
    word,
)
from hydrofreq.core.shared_options import INTERVAL, LEVEL, SEED
from hydrofreq.core.windows import Duration
from hydrofreq.fitting.options import DIST, METHOD, SELECT
from hydrofreq.fitting.partial_duration.frequent import (
    PERIODS_WITH_FREQUENT,
    is_frequent,
)
from hydrofreq.fitting.partial_duration.peaks import SEPARATION, TROUGH
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.intervals.limits import LimitRequest
from hydrofreq.methods.idf.ratios import TITLES, temez_hour_ratio
from hydrofreq.methods.idf.storm import CHICAGO_PEAK, SHAPES
from hydrofreq.readers.options import ReadOptions

USUAL_PERIODS = (2.0, 5.0, 10.0, 25.0, 50.0, 100.0)


def _length(flag: str, help: str, common: bool = False) -> Any:
    return option_field(Option(flag, help, Duration.parse, metavar="LENGTH", common=common))


def _name_or_file(flag: str, help: str, names: Collection[str], default: str | None = None) -> Any:
    def parse(value: Any) -> str:
        if (name := word(value).replace("é", "e")) in names:
            return name
        if not os.path.exists(str(value)):  # noqa: PTH110 (Path.exists raises on absurd names)
            advice = choice_advice(name, names)
            raise ValueError(say("{advice}, or give a file that exists", advice=advice))
        return str(value)

    return option_field(Option(flag, help, parse, default, "NAME|FILE", completions=names))


def _hour_ratio(value: Any) -> float:
    if 4 <= (ratio := real(value)) <= 15:
        raise ValueError(
            say(
                "give the 1-hour depth over the 24-hour one. For Témez's I1/Id of {given:g}, that "
                "is {ratio:.4f}",
                given=ratio,
                ratio=temez_hour_ratio(ratio),
            )
        )
    if not 0.05 <= ratio <= 0.95:
        raise ValueError(say("give the 1-hour depth over the 24-hour one, from 0.05 to 0.95"))
    return ratio


def _share(value: Any) -> float:
    if not 0 <= (share := real(value)) <= 1:
        raise ValueError(say("give a share of the storm's length, from 0 to 1"))
    return share


def _degrees(value: Any) -> float:
    if not 0 < (degrees := real(value)) <= 10:
        raise ValueError(say("give degrees Celsius, above 0 and at most 10"))
    return degrees


@dataclass(frozen=True)
class IdfSettings(Settings):
    """The options of `idf`."""

    durations: tuple[Duration, ...] = option_field(
        Option(
            "--durations",
            "Such as 10min,1h,24h.  [default: a table's own; for a series, the usual ones that "
            "its step allows]",
            Duration.parse,
            metavar="LENGTH,...",
            aliases=("--duration",),
            commas=True,
            common=True,
            check=rising,
        )
    )
    model: str = option_field(
        Option(
            "--model",
            "One GEV for all durations, whose curves cannot cross, or a fit to each.",
            default="joint",
            choices=("joint", "separate"),
        )
    )
    distributions: tuple[str, ...] = option_field(
        DIST,
        common=False,
        help="With [[--model separate]]: the distribution, as in [[hydrofreq fit]].",
    )
    methods: tuple[str, ...] = option_field(
        METHOD,
        common=False,
        help="With [[--model separate]]: the estimator, as in [[hydrofreq fit]].",
    )
    select: str | None = option_field(
        SELECT, help="With [[--model separate]]: how to choose a fit, as in [[hydrofreq fit]]."
    )
    return_periods: tuple[float, ...] = option_field(PERIODS_WITH_FREQUENT, default=USUAL_PERIODS)
    level: float = option_field(LEVEL)
    interval: str = option_field(
        INTERVAL,
        help="Kind of limits: auto or none; with [[--model separate]], any of [[hydrofreq fit]].",
    )
    seed: int = option_field(SEED)
    correct_fixed_interval: bool = option_field(
        Option(
            "--correct-fixed-interval",
            "Raise maxima of few recording steps, which miss part of the true maximum.",
            switch,
        )
    )
    equation_from: str = option_field(
        Option(
            "--equation-from",
            "Fit i = k T^m/(d + c)^n to the design intensities, or to the ranked observations.",
            default="design",
            choices=("design", "observations"),
        )
    )
    storm: Duration | None = _length(
        "--storm",
        "Give a design storm (hyetograph) of this length. CSV then holds it.",
        common=True,
    )
    storm_step: Duration | None = _length(
        "--storm-step", "Length of the storm's blocks.  [default: the shortest duration]"
    )
    values: str | None = option_field(options_of(ReadOptions)["values"])
    duration_unit: str | None = option_field(
        Option(
            "--duration-unit",
            "Unit of a table's durations, where they are bare numbers.",
            choices=("min", "h", "d"),
        )
    )
    step: Duration | None = _length(
        "--step", "Time between the gauge's readings, for a table or with [[--unlisted-dry]]."
    )
    unlisted_dry: bool = option_field(
        Option(
            "--unlisted-dry", "The series lists only steps with rain; the rest were dry.", switch
        )
    )

    hour_ratio: float | None = option_field(
        Option(
            "--hour-ratio",
            "The 1-hour depth over the 24-hour one, such as 0.4: gives durations shorter than "
            "the gauge can see.",
            _hour_ratio,
            metavar="R",
            common=True,
        )
    )
    ratios: str | None = _name_or_file(
        "--ratios",
        f"How those durations are found: {', '.join(TITLES)}, or a table of ratios.  [default "
        "with --hour-ratio: bell]",
        TITLES,
    )
    storm_shape: str = _name_or_file(
        "--storm-shape", "Alternating blocks, chicago, or a file with a pattern.", SHAPES, "blocks"
    )
    storm_peak: float | None = option_field(
        Option(
            "--storm-peak",
            f"Time of the peak, as a share of the storm.  [default: 0.5; chicago {CHICAGO_PEAK}]",
            _share,
            metavar="SHARE",
        )
    )
    warming: float | None = option_field(
        Option(
            "--warming",
            "Also give the rain after this much global warming since the record's years, at "
            "Australian Rainfall and Runoff's rates.",
            _degrees,
            metavar="DEGREES",
            common=True,
        )
    )
    factor: float | None = option_field(FACTOR)
    separation: float = option_field(
        SEPARATION,
        default=1.0,
        help="For return periods of 1 or less: least time between independent storms, and at "
        "least the duration.",
    )
    trough: float = option_field(TROUGH)

    def __post_init__(self) -> None:
        super().__post_init__()
        of_fit = changed_among(self, ("--dist", "--method", "--select"))
        if self.interval not in ("auto", "bootstrap", "none"):
            of_fit.append("--interval")
        if self.model == "separate":
            self.each_duration.candidates()
        elif of_fit:
            raise OptionError(
                say(
                    "the joint model is a GEV by likelihood, with limits by resampling; add "
                    "[[--model separate]] to choose with [[{flag}]]",
                    flag=of_fit[0],
                )
            )
        refuse_without_limits(self, "--level", "--seed")
        if self.storm is None:
            of_storm = changed_among(self, ("--storm-step", "--storm-shape", "--storm-peak"))
            refuse(of_storm, say("no [[--storm]] is asked for"))
        elif self.storm_shape not in SHAPES:
            refuse(changed_among(self, ("--storm-peak",)), say("the pattern has its own peak"))
        if not self.frequent_periods:
            why = say("no return period of 1 or less is asked for")
            refuse(changed_among(self, ("--separation", "--trough")), why)
        if not self.annual_periods:
            of_maxima = changed_among(self, ("--model", "--seed", "--equation-from"))
            refuse(of_maxima, say("no return period over 1 is asked for"))
        if self.hour_ratio and not self.ratios:
            object.__setattr__(self, "ratios", "bell")
        if self.ratios:
            why = say("the shortest durations have no observations")
            refuse(changed_among(self, ("--equation-from",)), why)

    @property
    def frequent_periods(self) -> tuple[float, ...]:
        return tuple(filter(is_frequent, self.return_periods))

    @property
    def annual_periods(self) -> tuple[float, ...]:
        return self.return_periods[len(self.frequent_periods) :]

    @property
    def has_allowance(self) -> bool:
        return self.factor is not None or self.warming is not None

    @property
    def files(self) -> list[str]:
        """The user's tables that will be read."""
        return [
            one for one in (self.ratios, self.storm_shape) if one and one not in (*TITLES, *SHAPES)
        ]

    def measured_durations(self, step: int) -> tuple[Duration, ...]:
        """Those to take from a series. Ratios supply the shorter ones, from that of one step."""
        if not (self.ratios and self.durations):
            return self.durations
        return (Duration(step), *(one for one in self.durations if one.seconds > step))

    @property
    def request(self) -> LimitRequest:
        return LimitRequest(self.interval, self.level, self.seed)

    @property
    def each_duration(self) -> FitSettings:
        return FitSettings(
            distributions=self.distributions,
            methods=self.methods,
            select=self.select,
            return_periods=self.annual_periods or USUAL_PERIODS,
            level=self.level,
            interval=self.interval,
            seed=self.seed,
        )
