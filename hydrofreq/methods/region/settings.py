"""What `region` takes beyond the options of `fit`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import say
from hydrofreq.core.options import Option, changed_among, option_field, refuse, switch
from hydrofreq.core.record import Record
from hydrofreq.fitting.options import ONE_RIVER_FLAGS
from hydrofreq.fitting.settings import FitSettings


@dataclass(frozen=True)
class NeighbourSettings:
    """`pairs` is a file's path or, in Python, a list of pairs of names."""

    neighbours: bool = option_field(
        Option(
            "--neighbours",
            "Also pair each station with its best neighbour, and compare BEV11 with Gumbel.",
            switch,
        )
    )
    pairs: Any = option_field(
        Option(
            "--pairs",
            "Do that for the pairs in a file, two names to a row.",
            lambda given: given,
            metavar="FILE",
        )
    )

    @property
    def wanted(self) -> bool:
        return self.neighbours or self.pairs is not None

    def refuse_minima(self, settings: FitSettings) -> None:
        if self.wanted and settings.minima:
            raise OptionError(
                say("[[--neighbours]] and [[--pairs]] are about floods; leave out [[--minima]]")
            )


def refuse_one_river_options(settings: FitSettings, records: Sequence[Record]) -> None:
    """One station's history or prior, given to its neighbours, would spoil all of them."""
    flags = changed_among(settings, ONE_RIVER_FLAGS)
    if len(records) < 2 or not flags:
        return
    if len({one.station for one in records}) == 1 < len({one.duration for one in records}):
        refuse(flags, say("it states a value for one duration, and several are given"))
    raise OptionError(
        say(
            "[[{flag}]] states a flow of one river, and {count:,} stations would be "
            "analysed. Choose one with [[--station NAME]]; a history can also go in the "
            "file, as the columns perception_lower and perception_upper",
            flag=flags[0],
            count=len(records),
        )
    )
