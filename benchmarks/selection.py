"""The error of the 100-year flood that each selection rule ends up with. Prints the docs' table."""

import hydrofreq

POPULATIONS = [
    ("gev", {"loc": 100, "scale": 30, "shape": -0.15}),
    ("gumbel", {"loc": 100, "scale": 30}),
    ("gev", {"loc": 100, "scale": 30, "shape": 0.1}),
    ("gev", {"loc": 100, "scale": 30, "shape": 0.25}),
    ("lp3", {"mean": 2, "sd": 0.25, "skew": 0}),
]
ESTIMATORS = ["selected by se", "selected by ad", "selected by aicc", "gev lmom"]

print("| Population | `se` | `ad` | `aicc` | Always `gev lmom` |\n|---|--:|--:|--:|--:|")
for name, parameters in POPULATIONS:
    study = hydrofreq.simulate(name, parameters, sizes=30, samples=10_000).to_frame()
    floods = study[study.quantity == "flood"].set_index("estimator").loc[ESTIMATORS]
    shares = [floods.bias / floods.truth, floods.rmse / floods.truth, floods.coverage]
    cells = [
        f"{round(100 * bias):+d} / {100 * rmse:.0f} / {100 * coverage:.0f}"
        for bias, rmse, coverage in zip(*shares, strict=True)
    ]
    values = ", ".join(f"{value:g}" for value in parameters.values())
    print(f"| {name} ({values}) | {' | '.join(cells)} |")
