"""Every option of `region` and `report` changes what they give, or is refused."""

import json
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

from hydrofreq.cli import cli
from hydrofreq.report import pictures

DATA = Path(__file__).parents[2] / "data"
TWO = [DATA / "sinaloa.csv", "--station", "Urique", "--station", "Chinipas"]
VALUES = {
    "--station": "Zopilote",
    "--dist": "gev",
    "--method": "ml",
    "--select": "ad",
    "--return-periods": "25",
    "--aep": "4%",
    "--level": "0.8",
    "--interval": "none",
    "--seed": "3",
    "--plotting-position": "hazen",
    "--lower-bound": "1",
    "--upper-bound": "99999",
    "--flow": "700",
    "--life": "30",
    "--threshold": "1900-1950:9000",
    "--shape-prior": "0.1,0.05",
    "--flood-prior": "100:2000,200",
    "--censor-below": "200",
    "--pairs": DATA / "thesis_pairs.csv",
    "--value-column": "year",
    "--year-column": "peak_m3s",
    "--station-column": "year",
    "--sheet": "2",
    "--unit": "cfs",
    "--encoding": "utf-16",
    "--year-start": "10",
    "--min-coverage": "0.5",
    "--quantity": "level",
    "--duration": "7d",
    "--season": "7-9",
    "--rate": "2",
    "--data": "peaks.txt",
    "--regional-skew": "0.1",
    "--regional-skew-mse": "0.3",
    "--regional-skew-se": "0.5",
    "--skew": "station",
    "--weighting": "inv",
    "--low-outliers": "none",
    "--low-outlier-threshold": "200",
    "--lang": "es",
    "--missing": "716",
    "--names": "station,year,stage_m",
    "--header-row": "500",
    **dict.fromkeys(["--title", "--author", "--project", "--date"], "Words"),
}
# Where the work is done and where it goes; and what settles a doubt that this file does not raise.
ELSEWHERE = {"--jobs", "--scheduler", "--format", "--output", "--plot", "--strict"}
ELSEWHERE |= {"-h", "--help", "--accept"}
ELSEWHERE |= {"--date-order", "--decimal", "--keep-larger", "--systematic-only"}


def options_of(name):
    options = (one for one in cli.get_command(None, name).params if isinstance(one, click.Option))
    flags = {max(one.opts, key=len): one.is_flag for one in options}
    return [
        (name, flag, *([] if is_flag else [VALUES.get(flag, "2")]))
        for flag, is_flag in flags.items()
        if flag not in ELSEWHERE
    ]


def plotted_numbers(draw, *_):
    """In place of an image, which takes longer to make than all the rest."""
    figure = Figure()
    draw(figure)
    return b"".join(line.get_xydata().tobytes() for line in figure.axes[0].lines), []


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    report = tmp_path_factory.mktemp("options") / "report.md"

    def run(name, *options):
        output = ["--format", "json"] if name == "region" else ["-o", report]
        result = CliRunner().invoke(cli, list(map(str, [name, *TWO, *options, *output])))
        assert result.exception is None or isinstance(result.exception, SystemExit)
        if result.exit_code:
            return None
        if name == "report":
            return report.read_text(encoding="utf-8").rpartition("## ")[0]  # less the provenance
        return json.loads(result.stdout) | {"settings": None}

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pictures, "to_image", plotted_numbers)
        yield run, {name: run(name) for name in ("region", "report")}


@pytest.mark.parametrize(
    "words", options_of("region") + options_of("report"), ids=lambda words: " ".join(words[:2])
)
def test_an_option_changes_something_or_is_refused(outcome, words):
    run, usual = outcome
    assert usual[words[0]] is not None
    assert run(*words) != usual[words[0]]


def test_low_flows_have_lp3_beside_the_answer(run):
    station = (DATA / "sinaloa.csv", "--station", "Zopilote", "--minima", "-T", 10)
    alone = run("fit", *station, "--dist", "lp3", "--method", "mom", "--format", "json")
    (flood,) = json.loads(alone.stdout)["stations"][0]["fits"][0]["design_floods"]
    lines = run("region", *station).stdout.splitlines()
    header, row = (next(one for one in lines if one.startswith(s)) for s in ("Station", "Zopilote"))
    end = header.index("LP3") + len("LP3")
    assert float(row[:end].split()[-1]) == pytest.approx(flood["estimate"], rel=1e-3)
