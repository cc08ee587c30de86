"""Is a GEV fit ever reported as converged while a multi-start search finds a higher likelihood?"""

import numpy as np
from scipy import optimize

from hydrofreq.distributions.registry import FAMILIES

GEV = FAMILIES["gev"]


def best_of_many_starts(values):
    """The highest log-likelihood that a simplex reaches, with the shape between −1 and 3."""
    z = (values - values.mean()) / values.std()

    def deviance(point):
        loc, log_scale, shape = point
        w = 1 + shape * (z - loc) / np.exp(log_scale)
        if w.min() <= 0 or not -1 < shape < 3:
            return 1e9
        return len(z) * log_scale + ((1 + 1 / shape) * np.log(w) + w ** (-1 / shape)).sum()

    starts = ([-0.3, 1.7, shape] for shape in (-0.8, -0.3, 0.1, 0.6, 1.3))
    options = {"xatol": 1e-6, "fatol": 1e-6, "maxfev": 2000}
    least = min(
        optimize.minimize(deviance, s, method="Nelder-Mead", options=options).fun for s in starts
    )
    return -least - len(z) * np.log(values.std())


random = np.random.default_rng(0)
for n in (20, 40):
    truth = GEV.curve.of(3000, 900, random.uniform(-0.4, 0.6, (1000, 1)))
    samples = truth.isf(random.random((1000, n)))
    estimate = GEV.fit("ml", samples)
    ours = estimate.curve.logpdf(samples).sum(axis=1)[estimate.converged]
    shortfall = np.array([best_of_many_starts(x) for x in samples[estimate.converged]]) - ours
    print(
        f"n = {n}: {len(ours)} converged, {1000 - len(ours)} failed; {(shortfall > 0.01).sum()} "
        f"are over 0.01 below the search, and the worst is {shortfall.max():.1e} below"
    )
