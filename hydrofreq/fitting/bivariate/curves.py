"""The models by name, the samples that they are fitted to, and their estimates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrofreq.core.arrays import Array, Mask
from hydrofreq.distributions.base import LocationScale
from hydrofreq.distributions.family import Family
from hydrofreq.distributions.gev import GEV_FAMILY
from hydrofreq.distributions.gumbel import GUMBEL

MODELS: dict[str, tuple[Family, Family]] = {
    "bev11": (GUMBEL, GUMBEL),
    "bev12": (GUMBEL, GEV_FAMILY),
    "bev22": (GEV_FAMILY, GEV_FAMILY),
}
"""The two margins of each model (Domínguez Esquivel, 1995, 3.73-3.78)."""


@dataclass(frozen=True, eq=False)
class PairSample:
    """A batch of pairs of records, as (rows, years) arrays.

    The common years are matched by column. `only_x` and `only_y` hold the years that one station
    has alone, and may have no columns.
    """

    common_x: Array
    common_y: Array
    only_x: Array
    only_y: Array

    @classmethod
    def common(cls, x: Array, y: Array) -> PairSample:
        """Records that have all their years in common."""
        return cls(x, y, x[:, :0], y[:, :0])

    def __len__(self) -> int:
        return len(self.common_x)

    @property
    def layout(self) -> tuple[int, int, int]:
        """The numbers of years in common, of the first station alone and of the second alone."""
        return self.common_x.shape[1], self.only_x.shape[1], self.only_y.shape[1]

    def records(self) -> tuple[Array, Array]:
        """Each station's values, the common years first."""
        return np.hstack([self.common_x, self.only_x]), np.hstack([self.common_y, self.only_y])

    def take(self, rows: Any) -> PairSample:
        return PairSample(*(part[rows] for part in vars(self).values()))


@dataclass(frozen=True, eq=False)
class JointEstimate:
    """The fits to a batch. Parameters are (rows, 1), the rest (rows,); all NaN where one failed.

    `m` is the dependence parameter, which the mixed model calls a. `zmin` is the error function
    of the entropy method.
    """

    margins: tuple[LocationScale, LocationScale]
    m: Array
    log_likelihood: Array
    dependence: str = "logistic"
    zmin: Array | None = None

    @property
    def converged(self) -> Mask:
        return np.isfinite(self.m[:, 0])
