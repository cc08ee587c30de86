"""What a user can ask of the screening."""

from dataclasses import dataclass

from hydrofreq.core.options import MINIMA, option_field
from hydrofreq.core.rows import Row

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class ScreeningSettings:
    minima: bool = option_field(MINIMA)

    def to_dict(self) -> Row:
        return {"significance": SIGNIFICANCE, "minima": self.minima}
