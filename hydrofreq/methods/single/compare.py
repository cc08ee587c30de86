"""Old spellings, until their users have moved to `analysis` and `FloodCurve.band`."""

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.distributions.gumbel import reduced_sf
from hydrofreq.methods.single.analysis import analyse, analyse_many
from hydrofreq.methods.single.settings import FitSettings

__all__ = ["analyse", "analyse_many", "band_periods"]


def band_periods(settings: FitSettings, rarest_observed: float = 1.0) -> Array:
    top = np.log(max(*settings.return_periods, rarest_observed, 1e4 if settings.flows else 100.0))
    return 1 / reduced_sf(np.linspace(-1.55, top, 100 if settings.flows else 36))
