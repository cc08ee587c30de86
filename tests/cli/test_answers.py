"""What every command promises: the answer first, its own report, and a status that is true."""

import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import docx
import numpy as np
import pytest

from hydrofreq.cli import COMMANDS, cli
from hydrofreq.cli.accept import warning_codes
from hydrofreq.presentation import causes
from hydrofreq.render import figures
from hydrofreq.report import pictures

ROOT = Path(__file__).parents[2]
MEZCALA, SINALOA = ROOT / "data" / "mezcala.csv", ROOT / "data" / "sinaloa.csv"
DAILY = ROOT / "examples" / "daily.csv"
TWO = [SINALOA, "--station", "Urique", "--station", "Chinipas"]
RUNS = {
    "fit": [MEZCALA, "-T", 200],
    "b17c": [MEZCALA, "-T", 200],
    "pot": [DAILY, "-T", 200],
    "region": [*TWO, "-T", 200],
    "pair": [*TWO, "-T", 200, "--all-years", "--interval", "none"],
    "pool": [SINALOA, "-T", 200, "--simulations", 100],
    "trend": [ROOT / "examples" / "urbanising.csv", "-T", 200, "--interval", "none"],
    "idf": [ROOT / "examples" / "rain_maxima.csv", "-T", 200, "--interval", "none"],
    "check": [MEZCALA],
    "series": [MEZCALA],
    "counts": [ROOT / "examples" / "flood_counts.csv"],
}


@pytest.fixture
def undrawn(monkeypatch):
    """Figures take most of a report's time, and have tests of their own."""
    monkeypatch.setattr(pictures, "to_image", lambda *_: (b"<svg/>", []))


@pytest.mark.parametrize("command", RUNS)
def test_a_command_answers_first_and_writes_its_own_report(run, tmp_path, undrawn, command):
    path = tmp_path / "report.html"
    assert run(command, *RUNS[command], "-o", path, "--title", "Bridge 7").exit_code == 0
    page = path.read_text(encoding="utf-8")
    assert "<h1>Bridge 7</h1>" in page
    assert f"hydrofreq {command} " in page
    answer = re.sub("<[^>]*>", "", re.search('<p class="answer">(.*)</p>', page)[1])
    if "-T" in RUNS[command]:
        assert "200-year" in answer
        assert "100-year" not in page
        screen = run(command, *RUNS[command]).stdout
        assert "200-year" in " ".join(screen.partition("---")[0].split())
        assert "100-year" not in screen


def test_fit_is_one_screen_with_no_star_on_a_fit_that_is_not_the_answer(run, run_json):
    lines = run("fit", MEZCALA).stdout.splitlines()
    assert len(lines) <= 45
    assert max(map(len, lines)) <= 80
    flood = run_json("fit", MEZCALA, "-T", 100)["stations"][0]["fits"][0]["design_floods"][0]
    figures_said = [float(text) for text in re.findall(r"\d{4}\b", lines[3])]
    assert figures_said == [round(flood[key]) for key in ("estimate", "lower", "upper")]
    assert not any(line.startswith("*") for line in lines)
    assert "\n* gumbel lmom" in run("fit", MEZCALA, "--select", "se").stdout


def test_low_flows_are_headed_by_ten_years(run, tmp_path, undrawn):
    words = [DAILY, "--minima", "--duration", "7d"]
    assert "The 10-year low flow (7Q10)" in run("fit", *words).stdout
    run("report", *words, "-o", tmp_path / "low.html")
    assert "The 10-year low flow (7Q10)" in (tmp_path / "low.html").read_text(encoding="utf-8")


def test_the_default_periods_are_marked_and_not_warned_of(run):
    result = run("fit", MEZCALA)
    marked = [line.split()[0] for line in result.stdout.splitlines() if line.endswith(" ^")]
    assert marked == ["100", "200", "500", "1000", "10000"]  # over 5 times 15 years
    assert "Return periods" not in result.stderr
    assert run("fit", SINALOA, "--station", "Zopilote", "--strict").exit_code == 0


def test_warnings_with_one_cause_are_one_warning_to_people_and_several_to_programs(run, run_json):
    (line,) = run("fit", MEZCALA, "-T", 100).stderr.splitlines()
    warnings = run_json("fit", MEZCALA, "-T", 100)["stations"][0]["warnings"]
    assert [one["code"] for one in warnings] == ["short-record", "extrapolation"]
    assert all(one["message"] in line for one in warnings)
    assert run("check", ROOT / "examples" / "urbanising.csv").stderr.count("warning:") == 1
    assert causes._CAUSE_OF.keys() <= {code for some in warning_codes().values() for code in some}


def test_an_accepted_warning_is_listed_and_passes(run, tmp_path, undrawn):
    strict = ["fit", MEZCALA, "-T", 100, "--strict", "--accept", "short-record"]
    partly = run(*strict, "--format", "json")
    assert partly.exit_code == 3
    assert "warning: [short-record] (accepted) 15 years" in partly.stderr
    assert "fails on extrapolation." in partly.stderr
    warnings = json.loads(partly.stdout)["stations"][0]["warnings"]
    assert [one.get("accepted") for one in warnings] == [True, None]
    path = tmp_path / "report.html"
    assert run(*strict, "--accept", "extrapolation", "-o", path).exit_code == 0
    assert "(accepted) 15 years" in path.read_text(encoding="utf-8")
    assert run("fit", MEZCALA, "--strict").exit_code == 3


def test_an_unknown_code_is_refused(run):
    result = run("fit", MEZCALA, "--accept", "short-recrod")
    assert result.exit_code == 2
    assert "did you mean short-record" in result.stderr


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"example"}))
def test_help_is_brief_or_whole(run, name):
    def listed(flag):
        return re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", run(name, flag).stdout)

    declared = {flag for one in cli.get_command(None, name).params for flag in one.opts}
    assert 2 <= len(listed("-h")) <= 15
    assert set(listed("-h")) < set(listed("--help"))
    assert {"--strict", "--accept"} <= declared
    assert f"hydrofreq {name} --help" in run(name, "--no-such-option").stderr


def test_an_option_of_fit_alone_points_to_fit(run):
    result = run("region", MEZCALA, "--cause", "kind")
    assert (result.exit_code, "only `hydrofreq fit` takes --cause" in result.stderr) == (2, True)


def test_a_mistyped_warning_code_gets_only_the_suggestion(run):
    result = run("fit", MEZCALA, "--accept", "short_record")
    assert result.stderr.strip().endswith("did you mean short-record?")


def test_a_second_season_is_never_dropped(run):
    result = run("check", DAILY, "--season", "1-6", "--season=7-12")
    assert result.exit_code == 2
    assert "takes one --season" in result.stderr


def test_a_title_without_a_report_is_refused(run, tmp_path):
    assert run("fit", MEZCALA, "--title", "Bridge", "-o", tmp_path / "a.csv").exit_code == 2


@pytest.fixture
def no_mean(tmp_path):
    """Pareto quantiles whose tail index is 0.6: any GEV that fits them has no mean."""
    values = np.random.default_rng(1).permutation(np.linspace(0.02, 0.98, 40) ** (-1 / 0.6))
    path = tmp_path / "heavy.csv"
    path.write_text("year,flow\n" + "".join(f"{1971 + i},{v:.3f}\n" for i, v in enumerate(values)))
    return [path, "--dist", "gev", "--method", "ml", "-T", 100]


@pytest.mark.parametrize(("command", "status"), [("fit", 1), ("region", 3), ("report", 1)])
def test_a_station_without_an_answer_has_failed(run, no_mean, tmp_path, undrawn, command, status):
    result = run(command, *no_mean, "-o", tmp_path / "out.html")
    assert result.exit_code == status
    assert result.stderr.lower().count("no fit can be selected") == 1
    if command != "report":
        as_json, as_csv = (run(command, *no_mean, "--format", form) for form in ("json", "csv"))
        assert as_json.exit_code == as_csv.exit_code == status
        assert json.loads(as_json.stdout)["stations"][0]["status"] == "failed"
        assert {row["status"] for row in csv.DictReader(io.StringIO(as_csv.stdout))} == {"failed"}


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(tmp_path, unbuffered):
    import resource

    with (tmp_path / "out.json").open("wb") as out:
        done = subprocess.run(
            [sys.executable, "-B", "-m", "hydrofreq", "fit", MEZCALA, "--format", "json"],
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        )
    assert done.returncode == 1
    assert done.stderr == "error: cannot write the output: File too large\n"


def test_word_takes_a_name_that_xml_cannot_hold(run, tmp_path):
    rows = MEZCALA.read_text().splitlines()[1:]
    path = tmp_path / "named.csv"
    lines = (f"{name},{row}\n" for name in ("a\uffffb", "<c\ufffe&") for row in rows)
    path.write_text("station,year,peak\n" + "".join(lines), encoding="utf-8")
    assert run("region", path, "-T", 10, "-o", tmp_path / "a.docx").exit_code == 0
    word = docx.Document(tmp_path / "a.docx")
    headings = [one.text for one in word.paragraphs if one.style.name == "Heading 1"]
    assert headings[2:4] == ["3. a\\uffffb", "4. <c\\ufffe&"]
    assert len(word.inline_shapes) == 3
    assert zipfile.ZipFile(tmp_path / "a.docx").testzip() is None


def test_stamped_labels_lie_where_matplotlib_sets_them():
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.image import imread

    drawn = []

    def draw(figure):
        figure.subplots().set(xlabel="Return period (years)", ylabel="Flow (m³/s)")
        drawn.append(figure)

    quick = imread(io.BytesIO(figures.to_image(draw, "png", True, one_of_many=True)[0]))
    canvas = FigureCanvasAgg(drawn[0])
    canvas.draw()
    usual = np.asarray(canvas.buffer_rgba())[..., :3] / 255
    for margin in (np.s_[-35:], np.s_[:, :100]):
        ours, theirs = (np.argwhere(image[margin][..., 0] < 0.5) for image in (quick, usual))
        assert len(ours) > 100
        assert ours.mean(axis=0) == pytest.approx(theirs.mean(axis=0), abs=1.5)


def test_a_line_holds_one_station_and_under_strict_one_code(run):
    asked = "region", SINALOA, "--years", "1900-1975", "-T", 1000
    lines = run(*asked).stderr.splitlines()
    assert not any("short record" in line and "Return periods" in line for line in lines)
    lines = run("fit", MEZCALA, "-T", 100, "--strict").stderr.splitlines()
    assert [line.split()[1] for line in lines[:2]] == ["[short-record]", "[extrapolation]"]


def test_the_mean_of_a_year_left_out_is_rounded(run):
    days = np.arange("2001-01-01", "2013-02-01", dtype="datetime64[D]")
    rows = (f"{day},{9 - i / 600 + i % 5 / 7:.2f}\n" for i, day in enumerate(days))
    text = "date,flow\n" + "".join(rows)
    said = run("series", "-", "--minima", "--duration", "7d", stdin=text).stderr
    assert re.search(r"2013 \(\d\.\d{1,3}\)", said)
