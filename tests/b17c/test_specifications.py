"""PeakFQ's own rules for a .psf, as its source states them, and options of one station."""

from pathlib import Path

import pytest

import hydrofreq as hf

FAULTS = Path(__file__).parent / "faults"
PLAIN = (FAULTS / "plain.txt").read_text()
ALL_YEARS = "PCPT_Thresh 1961 1990 0 1E+20\n"


def codes(result):
    return [notice.code for notice in result.warnings]


def with_code(year, code):
    return "\n".join(card + code * (card[16:20] == str(year)) for card in PLAIN.splitlines())


def with_card(skew="", low="", base="", error="", letters="", years=""):
    name, *peaks = PLAIN.splitlines()
    card = f"I99000200       {skew:>8}{'':16}{low:>8}{base:>8}{error:>8}{letters:6}{years}"
    return "\n".join([name, card, *peaks])


@pytest.fixture
def study(tmp_path):
    def analyse(lines, peaks=PLAIN, **options):
        (tmp_path / "peaks.txt").write_text(peaks)
        (tmp_path / "study.psf").write_text(f"I ASCI peaks.txt\nStation 99000200\n{lines}")
        return hf.fit_b17c(tmp_path / "study.psf", return_periods=100, **options)

    return analyse


@pytest.mark.parametrize(
    ("name", "flood", "warnings"),
    [
        ("nohist", 4744, ["psf-versions-differ"]),
        ("icard_S", 4744, ["psf-versions-differ"]),
        ("icard_years", 5132, ["years-dropped", "psf-versions-differ", "short-record"]),
        ("order", 8355, ["psf-ignored"]),
        ("lothresh", 4744, ["psf-ignored"]),
        ("reg_interval", 7765, ["regulated-dropped", "short-record"]),
        ("v8_info", 4744, []),
        ("gui751", 4744, []),
        ("gui751c", 4744, []),
    ],
)
def test_a_specification_gives_peakfqs_flood(name, flood, warnings):
    result = hf.fit_b17c(FAULTS / f"{name}.psf", return_periods=100)
    assert result.fit.q100 == pytest.approx(flood, abs=0.5)
    assert [code for code in codes(result) if code != "wide-limits"] == warnings
    if (spelled_out := FAULTS / f"{name}_expected.psf").exists():
        assert result.fit.q100 == pytest.approx(hf.fit_b17c(spelled_out).fit.q100, rel=1e-12)


@pytest.mark.parametrize("code", "34678OC")
@pytest.mark.parametrize("line", ["Peak 1975 9000", "Interval 1975 9000 12000"])
def test_a_line_overrides_the_code_of_its_years_peak(study, code, line):
    coded = study(ALL_YEARS + line, with_code(1975, code))
    assert coded.fit.q100 == pytest.approx(study(ALL_YEARS + line).fit.q100)
    assert not {"regulated-dropped", "regulated-peaks", "excluded-peaks"} & set(codes(coded))


def test_an_interval_holds_over_a_peak_in_either_order(study):
    for peak in ("Peak 1975 2000\n", "Peak 1975 -8888\n"):
        for interval in ("Interval 1975 9000 12000\n", "Interval 1975 0 1E+20\n"):
            floods = {
                study(lines).fit.q100 for lines in (peak + interval, interval + peak, interval)
            }
            assert len(floods) == 1


def test_a_new_peak_is_historic_if_its_code_says_so(study):
    counts = [study(f"Peak 1950 9000 {code}", thresholds=["1940-1960:8000"]) for code in "7H2"]
    assert [int(result.history.historic.sum()) for result in counts] == [1, 1, 0]


@pytest.mark.parametrize(
    ("card", "lines"),
    [
        ({"skew": "-0.8", "error": "0.3"}, "GenSkew -0.8\nSkewSE 0.3"),
        (
            {"skew": "0.0", "error": "0.3", "letters": "SG"},
            "GenSkew 0\nSkewSE .3\nSkewOpt Regional",
        ),
        ({"years": "1971"}, "BegYear 1971"),
        ({"years": "    1980"}, "EndYear 1980"),
    ],
)
def test_the_i_card_says_what_lines_would(study, card, lines):
    assert study("", with_card(**card)).fit.q100 == study(lines).fit.q100 != study("").fit.q100


def test_the_i_card_gives_way_to_lines_and_lines_to_options(study):
    peaks = with_card(skew="-0.8", error="0.3", letters="S", years="19711990", low="1800")
    assert study("BegYear 1961", peaks).record.n == 30
    assert study("SkewOpt Weighted", peaks).skew_option == "weighted"
    assert study("SkewOpt Weighted", peaks, skew="station").skew_option == "station"
    assert study("LOType FIXED", peaks).estimate.low_outliers.threshold == 1800
    regulated = with_card(letters="K").splitlines()
    regulated[-1] += "6"
    assert study("", "\n".join(regulated)).record.n == 30


def test_what_is_not_used_is_said(study):
    assert "i-card-ignored" in codes(study("", with_card(base="500")))
    assert "i-card-ignored" in codes(hf.fit_b17c(FAULTS / "icard_years.txt"))
    for line in ("UseSkewMap YES", "Analyze B17B", "HiThresh 9000", "GageBase 500", "O EMA NO"):
        assert "psf-ignored" in codes(study(line))
    assert codes(study("HiThresh 0\nGageBase 0\nUpdate")) == []
    assert "skew-error-assumed" in codes(study("GenSkew 0.1"))


def test_fillers_for_the_regional_skew_are_not_taken_for_figures(study):
    with pytest.raises(hf.InputError, match="needs the regional skew"):
        study("SkewOpt Weighted\nGenSkew -999\nSkewSE 0.55")
    with pytest.raises(hf.InputError, match="regional_skew_se"):
        study("SkewOpt Station\nGenSkew 0\nSkewSE 0", regional_skew=0.3)


@pytest.mark.parametrize("option", ["--threshold 1881-1980:1300", "--low-outlier-threshold 300"])
def test_a_flow_of_one_river_does_not_reach_another(run, option):
    refused = run("b17c", FAULTS / "two_stations.csv", *option.split())
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "--station NAME" in refused.stderr
    assert (
        run("b17c", FAULTS / "two_stations.csv", *option.split(), "--station", "A").exit_code == 0
    )


def test_a_threshold_that_the_gauged_years_contradict_is_questioned():
    path, history = FAULTS / "two_stations.csv", ["1881-1980:1300"]
    assert hf.fit_b17c(path, station="B").fit.q100 == pytest.approx(3601, abs=0.5)
    assert "threshold-contradicted" in codes(hf.fit_b17c(path, station="B", thresholds=history))
    assert "threshold-contradicted" not in codes(hf.fit_b17c(path, station="A", thresholds=history))


def test_a_historic_flood_marked_unknown_is_no_year_below_the_threshold():
    assert 1953 not in hf.fit_b17c(FAULTS / "historic_na.csv").history.years
