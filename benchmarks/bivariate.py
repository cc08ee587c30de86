"""Simulations behind docs/methods/pairs.md. Prints its tables.

python benchmarks/bivariate.py [pivots] [profiles] [extension] [tests]
"""

import sys

import numpy as np

from hydrofreq.distributions.gev import GEV
from hydrofreq.distributions.gumbel import GUMBEL, Gumbel, reduced_sf
from hydrofreq.fitting.bivariate import diagnostics
from hydrofreq.fitting.bivariate.curves import MODELS, JointEstimate, PairSample
from hydrofreq.fitting.bivariate.dependence import draw_reduced
from hydrofreq.fitting.bivariate.fitting import fit_joint
from hydrofreq.fitting.bivariate.limits import joint_limits
from hydrofreq.intervals.limits import LimitRequest

AEP = np.array([0.01])
STANDARD = Gumbel.of(0, 1)


def population(model):
    return [STANDARD if family is GUMBEL else GEV.of(0, 1, 0.1) for family in MODELS[model]]


def draw(rng, model, m, rows, common, extra=0, dependence="logistic"):
    """The second station has `extra` years of its own."""
    variates = draw_reduced(rng, m, (rows, common + extra), dependence)
    x, y = (c.isf(reduced_sf(v)) for c, v in zip(population(model), variates, strict=True))
    return PairSample(x[:, :common], y[:, :common], x[:, :0], y[:, common:])


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*titles):
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def misses(rng, model, method, kind, m, rows, common, extra=0, dependence="logistic"):
    """How often the first station's flood is below and above its limits; and fits without any."""
    sample = draw(rng, model, m, rows, common, extra, dependence)
    estimate = fit_joint(model, method, sample, dependence)
    limits = joint_limits(model, method, sample, estimate, AEP, LimitRequest(kind))[0]
    found = ~np.isnan(limits.lower + limits.upper)
    true = population(model)[0].isf(AEP)
    shares = np.mean(true < limits.lower[found]), np.mean(true > limits.upper[found])
    return "{:.1%} / {:.1%}".format(*shares), f"{1 - found.mean():.1%}"


def pivots(rng):
    strengths = (1, 1.3, 2, 3, 6)
    heading("Fit and limits", "Years", *(f"m = {m}" for m in strengths))
    for method, kind, common, extra in [
        ("pome", "pivotal", 10, 0),
        ("pome", "pivotal", 20, 0),
        ("pome", "asymptotic", 20, 0),
        ("ml", "pivotal", 20, 0),
        ("ml", "pivotal", 15, 45),
        ("ml", "pivotal", 8, 52),
    ]:
        cells = [misses(rng, "bev11", method, kind, m, 20_000, common, extra)[0] for m in strengths]
        row(f"{method}, {kind}", f"{common} and {common + extra}", *cells)
    mixed = misses(rng, "bev11", "ml", "pivotal", 0.8, 20_000, 15, 45, "mixed")[0]
    print(f"\nMixed dependence, a = 0.8, 15 and 60 years: {mixed}")


def profiles(rng):
    heading("Model", "Years", "Below / above", "No fit or no limit")
    for model, common, extra in [
        ("bev11", 15, 45),
        ("bev12", 30, 0),
        ("bev22", 15, 0),
        ("bev22", 30, 0),
        ("bev22", 60, 0),
        ("bev22", 20, 40),
    ]:
        cells = misses(rng, model, "ml", "profile", 2, 2000, common, extra)
        row(model, f"{common} and {common + extra}", *cells)


def rmse(curve):
    return np.sqrt(np.mean(np.square(curve.isf(AEP) - STANDARD.isf(AEP))))


def extension(rng):
    """The RMSE of the joint fit's flood, over that of the station's own fit by the same method."""
    heading("m", "pome, 15 and 15", "ml, 15 and 15", "ml, 15 and 60", "Worth", "As printed")
    for m in (1, 1.3, 2, 3, 6):
        whole = draw(rng, "bev11", m, 100_000, 15, 45)
        common = PairSample.common(whole.common_x, whole.common_y)
        ratios = [
            rmse(fit_joint("bev11", method, sample).margins[0])
            / rmse(GUMBEL.fit(method, whole.common_x).curve)
            for method, sample in [("pome", common), ("ml", common), ("ml", whole)]
        ]
        truth = JointEstimate((Gumbel.of([[0]], [[1]]),) * 2, np.array([[m]]), np.zeros(1))
        printed = diagnostics.equivalent_years("bev11", whole.take([0]), truth, AEP[0])[0]
        years = f"{15 / ratios[2] ** 2:.1f}", f"{printed:.1f}"
        row(m, *(f"{ratio:.3f}" for ratio in ratios), *years)


def tests(rng):
    """How often each test rejects what is true."""
    sizes = (10, 20, 50)
    heading("Test", *(f"{n} years" for n in sizes))
    for model, dependence, m, rows in [
        ("bev11", "logistic", 1, 20_000),
        ("bev11", "mixed", 0, 20_000),
        ("bev22", "logistic", 1, 2000),
    ]:
        samples = (draw(rng, model, m, rows, n, 0, dependence) for n in sizes)
        p_values = (diagnostics.independence_p(model, sample, dependence) for sample in samples)
        shares = (f"{np.mean(p[~np.isnan(p)] < 0.05):.1%}" for p in p_values)
        row(f"Independence at 5%, {model} {dependence}", *shares)
    shares = []
    for n in sizes:
        pairs = zip(*draw_reduced(rng, 2, (1000, n)), strict=True)
        p = [diagnostics.dependence_fit_p(x, y, "logistic", i) for i, (x, y) in enumerate(pairs)]
        shares.append(f"{np.mean(np.less(p, 0.01)):.1%}")
    row("Fit of ranks at 1%, m = 2", *shares)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (pivots, profiles, extension, tests)}
    for name in sys.argv[1:] or studies:
        studies[name](np.random.default_rng(2))
