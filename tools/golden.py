"""Golden outputs: hold the JSON and CSV of every command still while the code is rearranged.

    python tools/golden.py record DIR [COMMAND...]     with the release to compare against
    python tools/golden.py compare DIR [COMMAND...]    with the changed code

A field or column that went, moved or changed is reported, and the status is 1. Added fields and
added last columns are allowed, and counted. Messages are text for people, and are not compared.
"""

from __future__ import annotations

import argparse
import csv
import io
import json
import math
import re
import shlex
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from click.testing import CliRunner

from hydrofreq.cli import cli

ROOT = Path(__file__).parents[1]
RUNS = """
fit data/mezcala.csv
fit data/mezcala.csv --select se --aep 1%,0.2% --flow 3000 --life 50
fit data/mezcala.csv --dist gev --dist pe3 --method lmom --method ml -T 100 --all-limits
fit data/mezcala.csv --dist gev --method bayes --censor-below 1200 -T 100
fit data/mezcala.csv --flood-prior 500:6000,1000 -T 100
fit data/mezcala.csv --threshold 1900-1961:4000 -T 100
fit data/tennessee.csv --dist gumbel --method mom -T 25,100 --level 0.95
fit data/papaloapan.csv --station Papaloapan -T 10,100 --flow 7000 --life 50
fit examples/historical.csv --dist lp3 --method bayes
fit examples/daily.csv --duration 1d,3d,7d --dist gumbel -T 10,100
fit examples/daily.csv --minima --duration 7d --dist lp3 --method mom -T 10
fit examples/daily.csv --season 11-15:03-31 --duration 3d --dist gumbel
b17c examples/historical.csv --regional-skew -0.1 --regional-skew-se 0.35 -T 10,100,500
b17c examples/peakfq.psf --aep 1%,0.2%
b17c examples/peakfq.txt --station 99000100 --threshold 1940-1984:8000
pot examples/daily.csv
pot examples/daily.csv --above 150 --flow 400 --life 50 -T 2,10,100
series data/mezcala.csv
series data/papaloapan.csv
series examples/historical.csv
series examples/daily.csv --duration 1d,3d,7d
series examples/daily.csv --minima --year-start 10 --min-coverage 0.75
check data/sinaloa.csv --station Zopilote
check examples/urbanising.csv
trend examples/urbanising.csv
trend examples/urbanising.csv --life 50 --risk 5% --extrapolate -T 100
trend examples/urbanising.csv --covariate-file examples/paved.csv --at 40 --versus 10 -T 100
trend examples/urbanising.csv --covariate-file examples/paved.csv --life 50 --flow 300 -T 100
trend data/sinaloa.csv --station Zopilote --station Chinipas -T 100
counts examples/flood_counts.csv
counts examples/flood_counts.csv --dist binomial --trials 12
pair data/papaloapan.csv --station Papaloapan --station Azueta -T 10,100
pair data/papaloapan.csv --station Tuxtepec --station Azueta --all-years -T 100
pair data/sinaloa.csv --station Urique --station Chinipas --joint --flows 600,2500 -T 100
pool data/papaloapan.csv
pool data/sinaloa.csv --dist gev --index-flood 850 -T 10,100
idf examples/rain_maxima.csv
idf examples/rain_maxima.csv --model separate --dist gumbel --method mom
idf examples/rain_maxima.csv --storm 2h --storm-step 10min -T 25
region data/sinaloa.csv -T 10,100
region data/papaloapan.csv --select ad --dist gumbel --dist gev --method lmom -T 100
region data/sinaloa.csv --neighbours --dist gumbel -T 100
region data/sinaloa.csv data/papaloapan.csv --pairs data/thesis_pairs.csv --dist gumbel -T 100
grid examples/rain.nc -o design.nc
grid examples/reaches.nc -o low.nc --minima --duration 7d --year-start 2 --dist lp3 -T 10
simulate --population gev --parameters loc=100,scale=30,shape=0.1 --dist gumbel --samples 50
simulate data/mezcala.csv --dist average --samples 20
""".strip().splitlines()
FOR_PEOPLE = {"message", "reason", "error", "version"}
TOLERANCE = 1e-9
ADDED = "added"

Difference = tuple[str, str]


def run(line: str) -> dict[str, Any]:
    """The status, JSON and CSV of a command line, run beside the samples."""
    found: dict[str, Any] = {}
    for form in ("json", "csv"):
        with TemporaryDirectory() as folder, chdir(folder):
            for samples in ("data", "examples"):
                Path(samples).symlink_to(ROOT / samples)
            result = CliRunner().invoke(cli, [*shlex.split(line), "--format", form])
        found["status"] = result.exit_code
        if not result.stdout:
            return {"status": result.exit_code, "failure": result.stderr or repr(result.exception)}
        found[form] = result.stdout
    return found


def agree(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=1e-12)
    return type(old) is type(new) and old == new


def json_differences(old: Any, new: Any, path: str = "") -> Iterator[Difference]:
    if path.endswith(".warnings"):
        before, after = (Counter(each["code"] for each in side) for side in (old, new))
        if before != after:
            yield path, f"went {list(before - after)}, came {list(after - before)}"
    elif isinstance(old, dict) and isinstance(new, dict):
        yield from ((f"{path}.{key}", "went") for key in old if key not in new)
        yield from ((f"{path}.{key}", ADDED) for key in new if key not in old)
        kept = [key for key in old if key in new]
        if kept != [key for key in new if key in old]:
            yield path, "fields moved"
        for key in kept:
            if key not in FOR_PEOPLE or (old[key] is None) != (new[key] is None):
                yield from json_differences(old[key], new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield path, f"{len(old)} items became {len(new)}"
        for first, second in zip(old, new, strict=False):
            yield from json_differences(first, second, f"{path}[]")
    elif not agree(old, new):
        yield path, f"{old!r:.60} became {new!r:.60}"


def cell_value(cell: str | None) -> float | str | None:
    return float(cell) if cell and re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", cell) else cell


def csv_differences(old: str, new: str) -> Iterator[Difference]:
    (header, *rows), (new_header, *new_rows) = (csv.reader(io.StringIO(t)) for t in (old, new))
    for name, new_name in zip_longest(header, new_header):
        if name != new_name:
            yield f"csv {name or new_name}", "went or moved" if name else ADDED
    if len(rows) != len(new_rows):
        yield "csv", f"{len(rows)} rows became {len(new_rows)}"
    for row, new_row in zip(rows, new_rows, strict=False):
        cells = dict(zip(new_header, new_row, strict=True))
        for name, cell in zip(header, row, strict=True):
            if name in FOR_PEOPLE or name not in cells:
                continue
            if not agree(cell_value(cell), cell_value(cells[name])):
                yield f"csv {name}", f"{cell!r:.60} became {cells[name]!r:.60}"


def differences(old: dict[str, Any], new: dict[str, Any]) -> Iterator[Difference]:
    if old["status"] != new["status"] or "failure" in new:
        yield "status", f"{old['status']} became {new['status']} {new.get('failure', '')}"
    if "failure" not in new:
        yield from json_differences(json.loads(old["json"]), json.loads(new["json"]), "json")
        yield from csv_differences(old["csv"], new["csv"])


def compare(line: str, stored: Path) -> bool:
    """Print the first difference at each place; true if there is none but additions."""
    places: dict[str, str] = {}
    for place, what in differences(json.loads(stored.read_text()), run(line)):
        places.setdefault(place, what)
    changed = {place: what for place, what in places.items() if what != ADDED}
    print(f"{'CHANGED' if changed else 'same   '} {line}  (+{len(places) - len(changed)})")
    for place, what in changed.items():
        print(f"    {place}: {what}")
    return not changed


def record(line: str, stored: Path) -> bool:
    found = run(line)
    if "failure" in found:
        print(f"FAILED  {line}\n    {found['failure']}")
        return False
    stored.parent.mkdir(parents=True, exist_ok=True)
    stored.write_text(json.dumps(found))
    return True


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=("record", "compare"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("commands", nargs="*", help="only these commands")
    arguments = parser.parse_args()
    if unknown := set(arguments.commands) - {line.split()[0] for line in RUNS}:
        parser.error(f"no runs of {', '.join(sorted(unknown))}")
    action = record if arguments.action == "record" else compare
    outcomes = [
        action(line, arguments.folder.resolve() / (re.sub(r"\W+", "-", line) + ".json"))
        for line in RUNS
        if not arguments.commands or line.split()[0] in arguments.commands
    ]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
