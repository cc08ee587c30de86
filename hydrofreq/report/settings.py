"""What the user asked of a report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.options import Option, option_field, options_of, settings_from, switch
from hydrofreq.core.workers import Workers
from hydrofreq.fitting.settings import FitSettings
from hydrofreq.methods.b17c.settings import B17CSettings
from hydrofreq.methods.pair.settings import PairSettings
from hydrofreq.methods.pot.settings import PotSettings
from hydrofreq.presentation.title_block import TitleBlock
from hydrofreq.readers import ReadOptions

SHARED_WITH_B17C = options_of(FitSettings).keys() & options_of(B17CSettings).keys()


@dataclass(frozen=True)
class Sections:
    """The analyses that a report may add, or lead with."""

    pair: bool = option_field(
        Option("--pair", "Lead with the joint analysis of the report's two stations.", switch)
    )
    all_years: bool = option_field(options_of(PairSettings)["all_years"], common=False)
    joint: bool = option_field(options_of(PairSettings)["joint"], common=False)
    rate: float | None = option_field(options_of(PotSettings)["rate"], common=False)
    trend: bool = option_field(
        Option("--trend", "Add fits that change with time, even without a clear trend.", switch)
    )
    idf: bool = option_field(
        Option("--idf", "Lead with rainfall intensity-duration-frequency curves.", switch)
    )
    b17c: bool = option_field(
        Option(
            "--b17c",
            "Follow Bulletin 17C, as a .psf file or any option of that section implies.",
            switch,
        )
    )

    data: str | None = option_field(
        Option("--data", "The peaks for a .psf, in place of the file it names.", metavar="FILE")
    )

    @property
    def pair_leads(self) -> bool:
        return self.pair or self.all_years or self.joint


@dataclass(frozen=True)
class Request:
    """Every option of a report. `names` are those of the stations chosen, if any were."""

    title_block: TitleBlock
    sections: Sections
    fitting: FitSettings
    bulletin: B17CSettings
    workers: Workers
    reading: ReadOptions
    names: Sequence[str] = ()

    @classmethod
    def of(cls, given: Mapping[str, Any], names: Sequence[str]) -> Request:
        fitting = settings_from(FitSettings, given)
        return cls(
            settings_from(TitleBlock, given),
            settings_from(Sections, given),
            fitting,
            settings_from(B17CSettings, given),
            settings_from(Workers, given),
            settings_from(ReadOptions, given, minima=fitting.minima),
            names,
        )
