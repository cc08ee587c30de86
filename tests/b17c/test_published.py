"""Figures of PeakFQ that a clone can check without the public data.

The peaks are those of USGS station 06328800 in Montana, 1958-1973, with a regional skew of
-0.3923415 and a mean square error of 0.4096, from the USGS peakfq test suite (wymt_ffa_2022A).
"""

import numpy as np
import pytest
from scipy import stats

import hydrofreq as hf
from hydrofreq.fitting.low_outliers import multiple_grubbs_beck, single_grubbs_beck

PEAKS = [99, 105, 0, 0, 38, 3, 6, 55, 13, 7, 25, 5, 6, 10, 150, 4]


def analyse(weighting):
    return hf.fit_b17c(
        PEAKS,
        range(1958, 1974),
        regional_skew=-0.3923415,
        regional_skew_se=0.64,
        weighting=weighting,
        aep=[0.5, 0.1, 0.01, 0.002],
    )


def floods(result):
    return np.array(result.fit.design_floods)[:, 1:]


def test_the_table_that_peakfq_74_published():
    result = analyse("inv")
    printed = [[12.5, 5.4, 24.5], [87.2, 42.4, 279.1], [407.3, 148.1, 3901], [904.9, 254.7, 19290]]
    assert floods(result) == pytest.approx(np.array(printed), rel=1e-3, abs=0.05)
    assert list(result.fit.parameters.values()) == pytest.approx([1.088, 0.669, -0.071], abs=5e-4)
    skew = result.to_dict()["skew"]
    assert (skew["station"], skew["station_mse"]) == pytest.approx((0.336, 0.333), abs=5e-4)


def test_hwn_and_erl_weighting_as_the_routines_of_peakfq_751_compute_them():
    result = analyse("hwn")
    assert result.estimate.weight_factor == pytest.approx(0.5142066, rel=1e-4)
    assert result.fit.parameters["skew"] == pytest.approx(0.05144398, abs=1e-4)
    assert floods(result)[2] == pytest.approx([456.1951, 158.5806, 4916.081], rel=2e-3)
    assert analyse("erl").estimate.weight_factor == pytest.approx(0.9968732, rel=1e-4)


@pytest.mark.parametrize(("n", "printed"), [(10, 2.036), (25, 2.486), (50, 2.768), (100, 3.017)])
def test_the_single_test_has_the_factors_of_bulletin_17b_appendix_4(n, printed):
    logs = np.linspace(2, 3, n)
    critical = np.log10(single_grubbs_beck(10**logs).critical)
    assert (logs.mean() - critical) / logs.std(ddof=1) == pytest.approx(printed, abs=2e-3)


def test_a_lone_small_peak_is_flagged_at_the_ten_percent_of_bulletin_17c():
    others = 3 + 0.2 * stats.norm.ppf((np.arange(1, 30) + 0.5) / 30)
    found = [multiple_grubbs_beck(10 ** np.r_[low, others]) for low in np.linspace(2.3, 2.55, 26)]
    chances = np.array([one.p_values[0] for one in found])
    assert ((chances > 0.05) & (chances < 0.1)).any() and ((chances > 0.1) & (chances < 0.15)).any()
    assert [one.count for one in found] == [int(chance < 0.1) for chance in chances]
