"""The table of what is known of each year's flood."""

from dataclasses import dataclass

from hydrofreq.core.arrays import Array, Integers, Mask
from hydrofreq.core.messages import Notice


@dataclass(frozen=True, eq=False)
class FloodYears:
    """A row for each year with information, in time order and in flow units.

    A year that is not `recorded` has no peak of its own: it is known only to have stayed below
    its threshold. A record without years is numbered from 1.
    """

    years: Integers
    lower: Array
    upper: Array
    perception_lower: Array
    perception_upper: Array
    historic: Mask
    recorded: Mask
    warnings: tuple[Notice, ...] = ()

    @property
    def n(self) -> int:
        return len(self.years)

    @property
    def exact(self) -> Mask:
        return self.lower == self.upper

    @property
    def below(self) -> Mask:
        """The years known only to lie below a bound."""
        return (self.lower == 0) & (self.upper > 0)

    @property
    def systematic(self) -> Mask:
        return self.recorded & ~self.historic

    def summary(self) -> dict[str, int]:
        """The `history` of a station's entry in JSON output."""
        return {
            "years": self.n,
            "historic_peaks": int(self.historic.sum()),
            "censored_years": int((~self.exact).sum()),
        }
