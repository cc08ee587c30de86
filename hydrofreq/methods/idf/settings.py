"""What the user asked of an intensity-duration-frequency analysis, checked once."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import (
    INTERVAL,
    LEVEL,
    RETURN_PERIODS,
    SEED,
    Option,
    changed_among,
    check_level,
    check_periods,
    option_field,
    options_of,
    refuse,
    switch,
)
from hydrofreq.core.windows import Duration
from hydrofreq.fitting.options import DIST, METHOD, SELECT
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.intervals.limits import LimitRequest

USUAL_PERIODS = (2.0, 5.0, 10.0, 25.0, 50.0, 100.0)


def _length(flag: str, help: str) -> Any:
    return option_field(Option(flag, help, Duration.parse, metavar="LENGTH"))


@dataclass(frozen=True)
class IdfSettings:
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
        DIST, help="With [[--model separate]]: the distribution, as in [[hydrofreq fit]]."
    )
    methods: tuple[str, ...] = option_field(
        METHOD, help="With [[--model separate]]: the estimator, as in [[hydrofreq fit]]."
    )
    select: str | None = option_field(
        SELECT, help="With [[--model separate]]: how to choose a fit, as in [[hydrofreq fit]]."
    )
    return_periods: tuple[float, ...] = option_field(RETURN_PERIODS, default=USUAL_PERIODS)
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
        "--storm", "Give an alternating-block design storm of this length. CSV then holds it."
    )
    storm_step: Duration | None = _length(
        "--storm-step", "Length of the storm's blocks.  [default: the shortest duration]"
    )
    values: str | None = option_field(
        Option(
            "--values", "What a table holds, if it does not say.", choices=("depth", "intensity")
        )
    )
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "return_periods", check_periods(self.return_periods))
        object.__setattr__(self, "durations", tuple(sorted(set(self.durations))))
        check_level(self.level)
        of_fit = changed_among(self, ("--dist", "--method", "--select"))
        of_fit += ["--interval"] * (self.interval not in ("auto", "bootstrap", "none"))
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
        if self.interval == "none":
            refuse(changed_among(self, ("--level", "--seed")), say("there are no limits"))
        if self.storm is None and self.storm_step:
            refuse(["--storm-step"], say("no [[--storm]] is asked for"))

    @property
    def request(self) -> LimitRequest:
        return LimitRequest(self.interval, self.level, self.seed)

    @property
    def each_duration(self) -> FitSettings:
        return FitSettings(
            distributions=self.distributions,
            methods=self.methods,
            select=self.select,
            return_periods=self.return_periods,
            level=self.level,
            interval=self.interval,
            seed=self.seed,
        )

    def to_dict(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in options_of(IdfSettings)}
        lengths = {name: str(one) for name, one in given.items() if isinstance(one, Duration)}
        return given | lengths | {"durations": list(map(str, self.durations))}
