"""A station's margin of a joint fit as a candidate, to be scored beside its own fits."""

from dataclasses import replace
from functools import partial

import numpy as np

from hydrofreq.core.arrays import Array
from hydrofreq.core.floods import Points
from hydrofreq.distributions.family import Estimate
from hydrofreq.distributions.gumbel import GUMBEL
from hydrofreq.distributions.likelihood import Observations
from hydrofreq.fitting.batches import Batch
from hydrofreq.fitting.bivariate.curves import MODELS, JointEstimate
from hydrofreq.fitting.candidate import Candidate
from hydrofreq.numerics.moments import exceedance_positions

OWN_METHODS = ("mom", "ml", "pome")
"""The Gumbel fits that the thesis sets beside the joint one."""


def _already_fitted(estimate: Estimate, sample: Array) -> Estimate:
    return estimate


def station_candidates(
    model: str, method: str, estimate: JointEstimate, side: int, values: Array
) -> list[Candidate]:
    """The joint fit's margin, then the station's own fits, all scored on (rows, n) `values`.

    Zeros are ordinary values here, as they are in the joint fit.
    """
    ordered, n = np.sort(values), values.shape[1]
    batch = Batch(Observations(ordered), Points(ordered, exceedance_positions(n)), n)
    family, fitted = MODELS[model][side], Estimate(estimate.margins[side])
    margin = replace(family, name=model, estimators={method: partial(_already_fitted, fitted)})
    own = [Candidate(GUMBEL, own_method, batch) for own_method in OWN_METHODS]
    if family is not GUMBEL:
        own.append(Candidate(family, "ml", batch))
    return [Candidate(margin, method, batch), *own]
