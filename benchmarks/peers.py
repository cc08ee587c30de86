"""hydrofreq beside its peers, on the same samples in one run. Prints the docs' table.

    python benchmarks/peers.py [fits] [start-up] [region]

Peers that are not installed are skipped: lmoments3 and pyextremes from PyPI, and R's evd. They get
standardised data and good starting values, for free. A ratio is only printed if the answers agree.
The regional rows use feh1000.csv from HYDROFREQ_PUBLIC_DATA, or else a simulated region like it.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import compileall
import importlib.util
import pty
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import hydrofreq
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.fitting.bivariate import PairSample, draw_reduced, fit_joint

ROOT = Path(__file__).parent.parent
GEV = FAMILIES["gev"]
COUNT, N = 1000, 50

EVD = """
suppressMessages(library(evd))
arguments <- commandArgs(TRUE)
x <- as.matrix(read.csv(arguments[1], header = FALSE))
start <- as.matrix(read.csv(arguments[2], header = FALSE))
one <- function(i) {
  s <- as.list(unname(start[i, ]))
  if (length(s) == 3) {
    fgev(x[i, ], setNames(s, c("loc", "scale", "shape")), std.err = FALSE)
  } else {
    fbvevd(matrix(x[i, ], ncol = 2), "log", shape1 = 0, shape2 = 0, std.err = FALSE,
           start = setNames(s, c("loc1", "scale1", "loc2", "scale2", "dep")))
  }
}
options(warn = -1)
seconds <- system.time(d <- sapply(seq_len(nrow(x)), function(i) deviance(one(i))))
cat(seconds[["elapsed"]], -d / 2)
"""


def timed(work):
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def row(work, peer, ours, theirs, as_share=False):
    ratio = f"{ours / theirs:.2f} of the time" if as_share else f"{theirs / ours:.0f} × as fast"
    print(f"| {work} | {peer} | {ours:.3g} s | {theirs:.3g} s | {ratio} |", flush=True)


def require_agreement(ours, theirs, peer):
    """Our log-likelihood is never lower, and nearly always the same."""
    gap = np.asarray(ours) - np.asarray(theirs)
    assert gap.min() > -1e-4, f"{peer} found a higher likelihood, by {-gap.min()}"
    assert np.mean(gap < 0.01) > 0.98, f"{peer} disagrees on {np.mean(gap >= 0.01):.0%}"


def standardised(samples):
    return (samples - samples.mean(1, keepdims=True)) / samples.std(1, keepdims=True)


def with_evd(samples, starts):
    found = shutil.which("Rscript") and not subprocess.call(
        ["Rscript", "-e", "library(evd)"], stderr=subprocess.DEVNULL
    )
    if not found:
        return None
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("fit.R", "samples.csv", "starts.csv")]
        files[0].write_text(EVD)
        np.savetxt(files[1], samples, delimiter=",")
        np.savetxt(files[2], starts, delimiter=",")
        seconds, *log_likelihoods = map(float, subprocess.check_output(["Rscript", *files]).split())
    return seconds, log_likelihoods


def parameter_table(curve):
    return np.hstack(list(curve.parameters().values()))


def gev_likelihood(random):
    work = f"GEV likelihood, {COUNT} samples of {N}"
    samples = standardised(GEV.curve.of(1000, 300, 0.1).isf(random.random((COUNT, N))))
    ours, estimate = timed(lambda: GEV.fit("ml", samples))
    found = estimate.curve.logpdf(samples).sum(1)
    guess = GEV.fit("lmom", samples).curve
    feasible = np.isfinite(guess.logpdf(samples)).all(1, keepdims=True)
    starts = np.where(feasible, parameter_table(guess), [-0.45, 0.78, 0])

    if evd := with_evd(samples, starts):
        require_agreement(found, evd[1], "evd")
        # Both are brief, so they take turns, and each has its best of five.
        rounds = [
            (timed(lambda: GEV.fit("ml", samples))[0], with_evd(samples, starts)[0])
            for _ in range(5)
        ]
        row(work, "R evd, fgev", *np.min(rounds, axis=0))

    def against(peer, fit_one):
        theirs, fits = timed(lambda: list(map(fit_one, samples, starts)))
        reached = [
            stats.genextreme.logpdf(x, *fit).sum() for x, fit in zip(samples, fits, strict=True)
        ]
        require_agreement(found, reached, peer)
        row(work, peer, ours, theirs)

    against("SciPy", lambda x, s: stats.genextreme.fit(x, -s[2], loc=s[0], scale=s[1]))
    if importlib.util.find_spec("pyextremes"):
        from pyextremes.models import MLE

        def by_pyextremes(x, _):
            # It takes no starting values, and its simplex cannot leave a location of zero.
            fitted = MLE(pd.Series(x + 3), "genextreme", None).fit_parameters
            return fitted["c"], fitted["loc"] - 3, fitted["scale"]

        against("pyextremes", by_pyextremes)


def bev11_likelihood(random):
    x, y = map(standardised, draw_reduced(random, 2.0, (COUNT, N)))
    sample = PairSample(x, y, x[:, :0], y[:, :0])
    ours, estimate = timed(lambda: fit_joint("bev11", "ml", sample))
    margins = [parameter_table(FAMILIES["gumbel"].fit("ml", side).curve) for side in (x, y)]
    if evd := with_evd(np.hstack([x, y]), np.hstack([*margins, np.full((COUNT, 1), 0.5)])):
        require_agreement(np.ravel(estimate.log_likelihood), evd[1], "evd")
        row(f"BEV11 likelihood, {COUNT} pairs of {N}", "R evd, fbvevd", ours, evd[0])


def lmoment_bootstrap(random):
    if not importlib.util.find_spec("lmoments3"):
        return
    from lmoments3 import distr

    record = GEV.curve.of(1000, 300, 0.1).isf(random.random(N))
    resamples = random.choice(record, (COUNT, N))

    def by_hydrofreq():
        return GEV.fit("lmom", resamples).curve.isf(0.01)[:, 0]

    def by_lmoments3():
        fits = pd.DataFrame([distr.gev.lmom_fit(resample) for resample in resamples])
        return distr.gev.isf(0.01, fits.c, fits["loc"], fits.scale)

    np.testing.assert_allclose(by_hydrofreq(), by_lmoments3(), rtol=1e-4)
    # Both are brief, so they take turns: a slow spell of the machine then falls on both.
    rounds = [(timed(by_hydrofreq)[0], timed(by_lmoments3)[0]) for _ in range(15)]
    ours, theirs = np.min(rounds, axis=0)
    row(f"GEV L-moment bootstrap, {COUNT} resamples", "lmoments3", ours, theirs)


def process(*arguments):
    """A finished process's wall time in seconds and peak memory in MB."""
    began = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(arguments, cwd=ROOT, **quiet) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 3), arguments
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def on_a_terminal(*arguments):
    """As `process`, where rich draws the tables."""
    screen, terminal = pty.openpty()
    began = time.perf_counter()
    with subprocess.Popen(arguments, cwd=ROOT, stdout=terminal, stderr=terminal):
        os.close(terminal)
        with suppress(OSError):
            while os.read(screen, 65536):
                pass
    os.close(screen)
    return (time.perf_counter() - began,)


def start_up(command):
    for words, imports, run in (
        ("fit data/mezcala.csv", "scipy.stats, pandas", process),
        ("fit data/mezcala.csv", "scipy.stats, pandas", on_a_terminal),
        ("--help", "numpy", process),
    ):
        peer = sys.executable, "-c", f"import {imports}"
        rounds = [(run(command, *words.split())[0], run(*peer)[0]) for _ in range(9)]
        work = f"`hydrofreq {words}`" + ", on a terminal" * (run is on_a_terminal)
        row(work, f"`import {imports}`", *np.min(rounds, axis=0), as_share=True)


def region_table(random):
    real = Path(os.environ.get("HYDROFREQ_PUBLIC_DATA", ""), "regions", "feh1000.csv")
    if real.exists():
        return pd.read_csv(real)
    lengths = np.clip(random.gamma(4, 6, COUNT).astype(int), 5, 110)
    flows = GEV.curve.of(100, 30, 0.1).isf(random.random(lengths.sum())).round(3)
    years = np.concatenate([2020 - np.arange(length) for length in lengths])
    return pd.DataFrame(
        {"station": np.repeat(np.arange(COUNT), lengths), "year": years, "value": flows}
    )


def region(command, random):
    table = region_table(random)
    records = [group.to_numpy() for _, group in table.groupby("station").value]

    def scipy_loop():
        for x in records:
            stats.genextreme.fit((x - x.mean()) / x.std(), -0.1, loc=-0.45, scale=0.75)

    with tempfile.TemporaryDirectory() as folder:
        small, large, output = (Path(folder, name) for name in ("1.csv", "10.csv", "out.json"))
        table.to_csv(small, index=False)
        copies = [table.assign(station=table.station.astype(str) + f"-{i}") for i in range(10)]
        pd.concat(copies).to_csv(large, index=False)

        ways = [(), ("--jobs", "1"), ("--select", "se")]
        rounds = [
            [*(process(command, "region", small, *way)[0] for way in ways), timed(scipy_loop)[0]]
            for _ in range(3)
        ]
        *ours, theirs = np.min(rounds, axis=0)
        for way, seconds in zip(ways, ours, strict=True):
            work = f"`{' '.join(['region', *way])}`, {COUNT} stations"
            row(work, "SciPy loop", seconds, theirs, as_share=True)
        (short, _), (long, memory) = (
            process(command, "region", f, "-o", output) for f in (small, large)
        )
    print(f"\nTo JSON: {short:.1f} s.")
    print(f"Ten times the stations: {long / short:.1f} times the time, {memory:.0f} MB.")


def main():
    warnings.simplefilter("ignore")
    # The peers were compiled when they were installed; an editable install may not have been.
    compileall.compile_dir(Path(hydrofreq.__file__).parent, quiet=1)
    command, random = Path(sys.executable).with_name("hydrofreq"), np.random.default_rng(1)
    print("| Work | Peer | Ours | Theirs | Ratio |\n|---|---|--:|--:|--:|")
    parts = {
        "fits": lambda: (
            gev_likelihood(random),
            bev11_likelihood(random),
            lmoment_bootstrap(random),
        ),
        "start-up": lambda: start_up(command),
        "region": lambda: region(command, random),
    }
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
