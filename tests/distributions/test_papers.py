"""The worked examples of the source papers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from thesis import STATIONS, reference

import hydrofreq
from hydrofreq.distributions import quantile_beta as qb
from hydrofreq.distributions.castillo.iterated import tail_types
from hydrofreq.distributions.registry import FAMILIES
from hydrofreq.distributions.tukey import letter_values


def only_fit(values, dist, method, **options):
    return hydrofreq.fit(values, dist=dist, method=method, interval="none", **options).fits[0]


def test_gumbel_reference_values():
    for row in reference("gumbel"):
        fit = only_fit(STATIONS[row["station"]], "gumbel", row["method"])
        found = {**fit.parameters, "standard_error": fit.standard_error, "q100": fit.q100}
        assert found == pytest.approx({key: float(row[key]) for key in found}, rel=1e-6, abs=5e-5)


@pytest.mark.parametrize(
    ("station", "method", "printed"),
    [
        ("Tennessee", "mom", (182.3513, 45.4048, 10.8706)),
        ("Tennessee", "ml", (180.5741, 51.9509, 10.9262)),
        ("Tennessee", "pome", (179.6692, 50.0514, 10.3700)),
        ("Mezcala", "mom", (1298.7312, 468.4593, 201.2467)),
        ("Mezcala", "ml", (1296.9120, 455.6639, 209.0581)),  # the location is misprinted 1269.9120
        ("Mezcala", "pome", (1300.6610, 465.1160, 202.7717)),
    ],
)
def test_thesis_tables_2_2_and_2_4(station, method, printed):
    fit = only_fit(STATIONS[station], "gumbel", method)
    assert (*fit.parameters.values(), fit.standard_error) == pytest.approx(printed, rel=2e-4)


def test_entropy_constraints_hold_despite_a_low_outlier():
    values = np.append(np.linspace(990, 1010, 400), -5000)
    curve = FAMILIES["gumbel"].fit("pome", values).curve
    y = (values - curve.loc) / curve.scale
    assert (y.mean(), np.exp(-y).mean()) == pytest.approx((np.euler_gamma, 1), abs=1e-10)


def test_incomplete_means_are_matched():
    values = STATIONS["Tennessee"]
    curve = FAMILIES["gumbel"].fit("incomplete-means", values).curve.take(0)
    upper = values
    for _ in range(2):
        upper = upper[upper > upper.mean()]
        share = len(upper) / len(values)
        assert integrate.quad(curve.isf, 0, share)[0] / share == pytest.approx(upper.mean())


def test_gumbel_least_squares_is_the_regression_line():
    values = np.sort(STATIONS["Mezcala"])
    slope, intercept = np.polyfit(stats.gumbel_r.ppf(np.arange(1, 16) / 16), values, 1)
    assert only_fit(values, "gumbel", "ls").parameters == pytest.approx(
        {"loc": intercept, "scale": slope}
    )


@pytest.mark.parametrize("station", ["Tennessee", "Bellaco"])
def test_raos_mixed_moments_are_matched(station):
    values = STATIONS[station]
    mean, sd, skew = only_fit(values, "lp3", "mixed-mom").parameters.values()
    curve = hydrofreq.distribution("lp3", mean=mean, sd=sd, skew=skew)
    first, second = (integrate.quad(lambda p, r=r: curve.isf(p) ** r, 0, 1)[0] for r in (1, 2))
    found = first, second - first**2, mean
    assert found == pytest.approx(
        (values.mean(), values.var(ddof=1), np.log10(values).mean()), rel=1e-5
    )


@pytest.mark.parametrize("row", reference("castillo"), ids=lambda row: row["station"])
def test_castillo_reaches_the_reference_minimum(row):
    values = np.sort(STATIONS[row["station"]])
    fit = only_fit(values, "castillo", "tail-ls")
    positions = np.arange(len(values), 0, -1) / (len(values) + 1)
    assert fit.objective == pytest.approx(((positions / fit.curve.sf(values) - 1) ** 2).sum())
    assert fit.objective <= float(row["objective"]) + 5e-7
    assert fit.q100 == pytest.approx(float(row["q100"]), rel=3e-4)
    assert any("Fréchet" in note for note in fit.notes) == (float(row["gamma"]) == 0)
    assert only_fit(values, "castillo-general", "tail-ls").objective <= fit.objective + 1e-7


@pytest.mark.parametrize("sign", [1, -1])
def test_castillo_is_equation_20_and_its_mirror_in_table_iii_2(sign):
    fit = only_fit(450 + sign * STATIONS["Tennessee"], "castillo", "tail-ls", minima=sign < 0)
    loc, scale, gamma, size = fit.parameters.values()
    a, b = 1 / (gamma * scale * abs(size) ** gamma), (loc + sign / gamma) / scale
    x = 450 + sign * np.array([100.0, 200.0, 300.0])
    tail = np.exp(-np.exp(-sign * a * x**gamma + b))
    assert_allclose(fit.curve.cdf(x), tail if sign > 0 else 1 - tail)


@pytest.mark.parametrize(
    ("name", "stretch"),
    [
        ("castillo-lower", lambda x, s: x / s + s / (50 - x)),
        ("castillo-upper", lambda x, s: x / s + s / (650 - x)),
        ("castillo-bounded", lambda x, s: 300 / (650 - x) + 300 / (50 - x)),
        ("castillo-tangent", lambda x, s: np.tan(np.pi * (x - 350) / 600)),
    ],
)
def test_bounded_forms_are_u_of_table_iii_1s_transforms(name, stretch):
    values = STATIONS["Tennessee"]
    bounded = only_fit(values, name, "tail-ls", lower_bound=50, upper_bound=650)
    plain = only_fit(stretch(values, values.mean()), "castillo", "tail-ls")
    assert stretch(bounded.q100, values.mean()) == pytest.approx(plain.q100)


def test_a_bound_keeps_its_side_for_low_flows():
    fit = only_fit(STATIONS["Tennessee"], "castillo-lower", "tail-ls", lower_bound=50, minima=True)
    assert fit.curve.ppf(0) == pytest.approx(50)


@pytest.mark.parametrize(
    ("kind", "quantile"),
    [
        ("exponential", lambda y: 10 + y),
        ("power", lambda y: np.exp(y / 3)),
        ("logarithmic-power", lambda y: np.exp(np.exp((y - y.min()) / 4))),
        ("bounded", lambda y: 1e3 - 500 * np.exp(-y / 3)),
    ],
)
def test_the_type_of_a_tail_is_recognised(kind, quantile):
    values = quantile(stats.gumbel_r.ppf(np.arange(1, 41) / 41))
    minima = tail_types(values[None], upper=1e3)
    assert min(minima, key=lambda name: minima[name].item()) == kind


INSECTS = np.array([3, 5, 6, 7, 8, 9, 10, 10, 12, 15, 15, 18, 19, 20, 22, 25, 28, 30, 40, 60.0])


def test_jimenez_and_martinez_table_6_and_equation_32():
    lower, upper = letter_values(INSECTS[None])
    assert lower.tolist() == [[15, 8.5, 6, 5, 4, 3]]
    assert upper.tolist() == [[15, 23.5, 30, 40, 50, 60]]
    parameters = only_fit(INSECTS, "tukey-gh", "letter-values").parameters
    assert (parameters["A"], parameters["g"]) == pytest.approx((15, 0.597), abs=5e-4)


def test_jimenez_and_martinez_equation_35_and_table_8():
    fit = only_fit(INSECTS, "tukey-gh", "log-mom")
    assert fit.parameters == pytest.approx(
        {"A": 14.0733, "B": 10.46421, "g": 0.743548, "h": 0}, rel=5e-6
    )
    assert_allclose(fit.curve.ppf([1 / 64, 1 / 4, 63 / 64]), [2.84, 8.52, 69.81], atol=0.006)
    # 14.07 is 6.2% from the median of 15: the paper's own example fails its rule (31).
    assert "5%" in fit.objection


@pytest.mark.parametrize(
    ("equation", "statistic", "printed"),
    [
        (qb.variance_equation, 202333, (1542, 1.2224, 0.8724)),
        (qb.median_equation, 1514, (1830, 1.3267, 0.9469)),
        (qb.log_mean_equation, 7.2458, (1555, 1.2275, 0.8761)),
        (qb.log_variance_equation, 0.1028, (1548, 1.2245, 0.8740)),
    ],
)
def test_miras_cuadro_2(equation, statistic, printed):
    _, curve = qb.matching_curves(equation, *np.array([1472, 0.1671, statistic])[:, None, None])
    assert_allclose(np.ravel([curve.K, curve.a, curve.b]), printed, rtol=1e-3)


def test_criterion_5_has_a_second_root():
    curve, _ = qb.matching_curves(
        qb.log_mean_equation, *np.array([1472, 0.1671, 7.2458])[:, None, None]
    )
    assert curve.a.item() == pytest.approx(1.035, abs=1e-3)


@pytest.mark.parametrize(
    ("shift", "expected"),
    # The printed fit without a shift, (74257, 1.2055, 0.6929), is not the least-squares optimum.
    [(15700, (73184, 1.4288, 0.7236)), (0, (84043, 1.3001, 0.7412))],
)
def test_miras_cuadro_3(shift, expected):
    u = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])
    income = [43602, 55049, 64183, 72588, 81221, 91043, 103234, 119538, 148495, 179232]
    curve = qb.least_squares(u, np.array([income], float) - shift)
    assert_allclose(np.ravel([curve.K, curve.a, curve.b]), expected, rtol=1e-4)


def test_gini_and_lorenz():
    assert hydrofreq.distribution("quantile-beta", K=1, a=1.5, b=0.6).gini() == pytest.approx(
        0.429, abs=5e-4
    )  # Cuadro 1
    shifted = hydrofreq.distribution("quantile-beta", K=2, a=1.4, b=0.8, shift=3)
    total = integrate.quad(shifted.ppf, 0, 1)[0]
    assert shifted.lorenz(0.3) == pytest.approx(integrate.quad(shifted.ppf, 0, 0.3)[0] / total)
    assert shifted.gini() == pytest.approx(1 - 2 * integrate.quad(shifted.lorenz, 0, 1)[0])
