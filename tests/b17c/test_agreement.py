"""Agreement with PeakFQ 7.5.1 and HEC-SSP on public records."""

import json

import numpy as np
import pytest
from b17c import peakfq_cases as peakfq

from hydrofreq.fitting.low_outliers import multiple_grubbs_beck
from hydrofreq.methods.b17c.analysis import analyse_b17c


def assert_agreement(differences, count):
    differences = list(differences)
    assert len(differences) == count
    for difference in differences:
        assert difference.same_low_outliers, difference
        assert difference.moments < 1e-3, difference
        assert difference.floods < 1e-3, difference
        assert difference.limits < (0.05 if difference.name == peakfq.ILL_CONDITIONED else 0.01)


def test_reference_cases_by_every_weighting(public, tmp_path):
    assert_agreement(peakfq.case_differences(public, tmp_path), 57)


def test_michigan_stations(public):
    assert_agreement(peakfq.michigan_differences(public), 96)


def test_steps_on_the_way_match(public, tmp_path):
    for case in peakfq.cases(public):
        run = case["computed"][0]
        result = analyse_b17c(peakfq.case_record(case, tmp_path), peakfq.case_settings(case, run))
        entry = result.to_dict()
        assert entry["skew"]["station_mse"] == pytest.approx(run["station_skew_mse"], rel=1e-3)
        if run["weighting"]:
            assert entry["skew"]["weight_factor"] == pytest.approx(run["weight_factor"], rel=1e-3)
        p_values = case.get("mgbt_p_values") or []
        assert entry["low_outliers"]["p_values"] == pytest.approx(p_values, abs=1e-4)
        expected = dict(case["plotting_positions"])
        positions = [peak["aep"] for peak in entry["peaks"] if peak["year"] in expected]
        assert sorted(positions) == pytest.approx(sorted(expected.values()), abs=1e-6)
        if case["id"] == peakfq.ILL_CONDITIONED:
            assert "limits-approximate" in [notice.code for notice in result.warnings]


def test_low_outlier_counts_match_hec_ssp(public):
    for case in json.loads((public / "b17c" / "mgbt_hecssp_cases.json").read_text()):
        assert multiple_grubbs_beck(np.array(case["flows"])).count == case["low_outliers"]


def test_a_psf_unchanged_gives_the_reference_curve(public, run):
    folder = public / "b17c"
    data = folder / "watstore" / "montana_excerpt.txt"
    result = run("b17c", folder / "psf" / "montana_excerpt.psf", "--data", data, "--format", "json")
    missing, *stations = json.loads(result.stdout)["stations"]
    assert (result.exit_code, missing["status"], len(stations)) == (3, "failed", 2)
    cases = {case["id"]: case["computed"][0] for case in peakfq.cases(public)}
    for station in stations:
        expected = cases[f"mt_{station['station'][:8]}"]
        assert station["low_outliers"]["count"] == expected["pilf_count"]
        for name, value in station["fits"][0]["parameters"].items():
            assert value == pytest.approx(expected[name], abs=1e-5)
