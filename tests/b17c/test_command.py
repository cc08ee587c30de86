"""`hydrofreq b17c` as a user meets it, with PeakFQ specifications."""

import csv
import io
import json
import re
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLE, PSF, PEAKS = (EXAMPLES / name for name in ("historical.csv", "peakfq.psf", "peakfq.txt"))
RIVER = "Station 99000100\nPCPT_Thresh 1940 2020 0 1E+20\nPCPT_Thresh 1940 1984 8000 1E+20\n"


@pytest.fixture
def psf(tmp_path):
    def write(text, head="I ASCI C:\\My Studies\\PEAKS.TXT\n", peaks=None):
        (tmp_path / "peaks.txt").write_text(peaks or PEAKS.read_text())
        (tmp_path / "study.PSF").write_text(head + text)
        return tmp_path / "study.PSF"

    return write


@pytest.fixture
def station(run_json):
    return lambda *arguments: run_json("b17c", *arguments)["stations"][0]


def codes(entry):
    return [warning["code"] for warning in entry["warnings"]]


def test_the_table_shows_history_low_outliers_and_limits(run):
    text = run("b17c", TABLE, "--regional-skew", 0, "--regional-skew-mse", 0.1).stdout
    for words in ("1900-1965", "28000 to 36000", "Grubbs-Beck", "HWN", "Annual chance", "not USGS"):
        assert words in text
    assert max(map(len, text.splitlines())) <= 80


def test_json_and_csv_hold_the_same_floods(run, station):
    entry = station(TABLE, "-T", "10,100")
    (fit,) = entry["fits"]
    assert (fit["distribution"], fit["method"]) == ("lp3", "ema")
    assert list(fit["parameters"]) == ["mean", "sd", "skew"]
    assert entry["history"] == {"years": 121, "historic_peaks": 3, "censored_years": 64}
    assert entry["low_outliers"]["count"] == sum(peak["low_outlier"] for peak in entry["peaks"])
    rows = csv.DictReader(io.StringIO(run("b17c", TABLE, "-T", "10,100", "--format", "csv").stdout))
    assert [float(row["upper"]) for row in rows] == [f["upper"] for f in fit["design_floods"]]


def test_a_psf_and_options_state_the_same_study(station):
    options = ["--threshold", "1940-1984:8000", "--regional-skew", -0.1, "--regional-skew-mse"]
    typed = station(PEAKS, "--station", "99000100", *options, 0.35 * 0.35)
    assert typed["fits"] == station(PSF)["fits"]


def test_options_override_the_psf_but_their_defaults_do_not(psf, station):
    head = "I ASCI peaks.txt\nO ConfInterval 0.95\n"
    path = psf(RIVER + "SkewOpt Station\nLOType FIXED\nLoThresh 1000\nWeightOpt ERL", head)
    own = station(path)
    assert (own["fits"][0]["interval"]["level"], own["low_outliers"]["threshold"]) == (0.95, 1000)
    skew = "--regional-skew", 0, "--regional-skew-mse", 0.1
    typed = station(path, "--level", 0.9, "--low-outliers", "mgbt", *skew)
    assert (typed["fits"][0]["interval"]["level"], typed["low_outliers"]["test"]) == (0.9, "mgbt")
    assert (own["skew"]["option"], typed["skew"]["weighting"]) == ("station", "erl")


def test_psf_lines_amend_the_peaks_and_nothing_goes_unsaid(psf, station):
    edits = "Peak 1990 1234 ' checked\npeak 1991 -8888\nInterval 1960 9000 12000 mark\n"
    entry = station(psf(RIVER + edits + "EndYear 2018\nHiThresh 9\nGenSkew 0.1"))
    peaks = {peak["year"]: peak for peak in entry["peaks"]}
    assert (peaks[1990]["lower"], peaks[1960]["upper"], peaks[1960]["historic"]) == (1234, 12e3, 1)
    assert not peaks.keys() & {1991, 2019, 2020}
    said = " ".join(warning["message"] for warning in entry["warnings"])
    for words in ("1991, 2019-2020", "'HiThresh 9' (line 9)", "0.55 is assumed"):
        assert words in said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("PCPT_Thresh 1940 x 0 1E+20", "line 5: cannot read"),
        ("PCPT_Thresh 1950 1940 0 1E+20", "runs backwards"),
        ("Interval 1950 9 3", "is not a flood"),
        ("GenSkew nan", "cannot read"),
        ("SkewOpt Sideways", "Use station, weighted"),
        ("SkewOpt Weighted", "needs the regional skew"),
        ("BegYear 1e30", "usable peaks"),
    ],
)
def test_a_faulty_psf_line_is_named(psf, run, line, words):
    result = run("b17c", psf(RIVER + line))
    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


def test_a_missing_peak_file_can_be_supplied(psf, run):
    path = psf(RIVER, head="I ASCI elsewhere.txt\n")
    assert "--data FILE" in run("b17c", path).stderr
    assert run("b17c", path, "--data", PEAKS).exit_code == 0


def test_the_peak_file_of_a_psf_is_never_overwritten(psf, run, tmp_path):
    assert run("b17c", psf(RIVER), "-o", tmp_path / "peaks.txt").exit_code == 2
    assert (tmp_path / "peaks.txt").read_text() == PEAKS.read_text()


def test_a_failed_station_keeps_its_place_in_a_batch(run):
    result = run("b17c", PEAKS, "--format", "json")
    failed, done = json.loads(result.stdout)["stations"]
    assert (result.exit_code, done["status"]) == (3, "ok")
    assert "--threshold 1952-1984:9400" in failed["reason"]
    assert re.search("99000100 +failed", run("b17c", PEAKS).stdout)
    assert run("b17c", PEAKS, "--station", "99000100").exit_code == 1


def test_regulated_peaks_are_left_out_in_the_open(psf, station):
    lines = PEAKS.read_text().splitlines()
    peaks = "\n".join(line + "6" * (line[16:20] in ("2019", "2020")) for line in lines)
    path = psf(RIVER, peaks=peaks)
    dropped, kept = station(path), station(path, "--keep-regulated")
    assert (dropped["n"], kept["n"]) == (34, 36)
    assert "regulated-dropped" in codes(dropped) and "regulated-peaks" in codes(kept)
    assert station(psf(RIVER + "Urb/Reg Yes", peaks=peaks))["n"] == 36


@pytest.mark.parametrize(
    "options",
    [
        "--regional-skew 0.1",
        "--regional-skew-mse 0.1",
        "--skew regional",
        "--weighting erl",
        "--regional-skew nan --regional-skew-mse 0.1",
        "--regional-skew 0 --regional-skew-mse -1",
        "--low-outliers none --low-outlier-threshold 5",
        "--threshold 1929-1890:5",
        "--threshold 1890-1929",
        "--threshold 1890-1929:0",
        "--data peaks.txt",
    ],
)
def test_wrong_usage(run, options):
    assert run("b17c", TABLE, *options.split()).exit_code == 2


def test_the_plot_is_of_one_station(run, tmp_path):
    plot = tmp_path / "curve.svg"
    assert run("b17c", PSF, "--plot", plot).exit_code == 2
    assert run("b17c", TABLE, "--plot", plot).exit_code == 0
    for label in ("Low outlier", "Interval", "Historic", "Not perceived", "90% limits"):
        assert label in plot.read_text()


def test_flows_risks_and_a_factor(run, station):
    (flood,) = station(TABLE, "-T", 50)["fits"][0]["design_floods"]
    flows = f"{flood['estimate']},{flood['upper']}"
    options = "-T", 50, "--flow", flows, "--life", 30, "--factor", 1.25
    entry = station(TABLE, *options)
    at_estimate, at_upper = entry["flows"]
    assert (at_estimate["return_period"], at_upper["lower"]) == pytest.approx((50, 50), rel=0.002)
    (allowed,) = entry["fits"][0]["design_floods"]
    assert allowed.items() >= flood.items()
    assert allowed["risk"] == pytest.approx(at_estimate["risk"]) == 1 - 0.98**30
    assert allowed["factored"] == 1.25 * flood["estimate"]
    rows = list(csv.DictReader(io.StringIO(run("b17c", TABLE, *options, "--format", "csv").stdout)))
    assert [(bool(row["factored"]), bool(row["flow"])) for row in rows] == [(1, 0), (0, 1), (0, 1)]
    text = run("b17c", TABLE, *options).stdout
    assert all(
        words in text
        for words in (f"{round(allowed['factored'], -1):.0f}", "45.5%", "given values")
    )
    assert run("b17c", PSF, "--flow", 5000).exit_code == 2


def test_a_report_rounds_its_large_figures_too(run, tmp_path):
    assert run("report", PSF, "-o", tmp_path / "study.md").exit_code == 0
    assert "| 19320 | 4052 | 440600 |" in (tmp_path / "study.md").read_text()
