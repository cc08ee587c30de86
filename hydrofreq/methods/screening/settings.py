"""What a user can ask of the screening."""

from dataclasses import dataclass

from hydrofreq.core.options import option_field
from hydrofreq.core.rows import Row
from hydrofreq.core.shared_options import MINIMA

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class ScreeningSettings:
    minima: bool = option_field(MINIMA)

    def to_dict(self) -> Row:
        return {"significance": SIGNIFICANCE, "minima": self.minima}
