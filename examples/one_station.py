"""A station's design floods from Python, and how much the choice of distribution matters."""

from pathlib import Path

import hydrofreq

record = hydrofreq.read(Path(__file__).parent.parent / "data" / "mezcala.csv")
analysis = hydrofreq.fit(record, return_periods=[10, 100], all_limits=True)

print(f"{record.station}: the answer is the {analysis.selected.distribution}")
print(analysis.design_frame().round(2).to_string(index=False))

table = analysis.to_frame().query("return_period == 100")
print(
    table[["distribution", "method", "estimate", "lower", "upper"]].round().to_string(index=False)
)

for warning in analysis.warnings:
    print(f"{warning.code}: {warning.message}")
