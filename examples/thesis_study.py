"""Rerun a published Monte Carlo study, and print its figures beside ours.

Domínguez Esquivel (1995) compares four estimators of the Gumbel distribution (Table 4.2), and a
joint fit to two stations by maximum entropy (Table 4.3). One simulated pair serves for both.
"""

import hydrofreq

SIZES = (30, 40, 50)

# Printed relative bias and RMSE, in per cent, at n = 30, 40 and 50. The thesis takes an error as
# truth less estimate, so its biases have the opposite sign to hydrofreq's.
TABLE_4_2 = {
    ("gumbel mom", "scale"): ((2.6, 17.2), (2.2, 15.6), (1.8, 14.1)),
    ("gumbel ml", "scale"): ((2.4, 14.2), (2.0, 12.4), (1.6, 11.1)),
    ("gumbel pome", "scale"): ((2.0, 14.7), (1.7, 12.8), (1.3, 11.4)),
    ("gumbel lmom", "scale"): ((-0.3, 16.3), (-0.1, 14.4), (0.0, 12.6)),
    ("gumbel mom", "loc"): ((-0.6, 5.5), (-0.3, 4.8), (-0.3, 4.3)),
    ("gumbel ml", "loc"): ((-0.4, 5.4), (-0.3, 4.7), (-0.2, 4.2)),
    ("gumbel pome", "loc"): ((-0.4, 5.4), (-0.3, 4.7), (-0.2, 4.2)),
    ("gumbel lmom", "loc"): ((0.0, 5.4), (0.0, 4.7), (0.0, 4.2)),
}
TABLE_4_3 = {
    ("bev11 pome", "scale1"): ((1.9, 15.7), (1.6, 14.4), (1.4, 12.3)),
    ("bev11 pome", "loc1"): ((-0.3, 5.5), (-0.4, 4.8), (-0.2, 4.3)),
    ("bev11 pome", "scale2"): ((-1.1, 22.5), (-1.0, 19.9), (-0.9, 16.6)),
    ("bev11 pome", "loc2"): ((0.1, 6.0), (0.1, 5.3), (0.0, 4.6)),
    ("bev11 pome", "m"): ((-1.3, 11.3), (-0.7, 9.3), (-1.1, 8.5)),
}

EXPLANATION = """
Table 4.2 is reproduced to about its Monte Carlo error, which in either study is 0.3 points on a
scale's bias and 0.2 to 0.3 on its RMSE. The exception is the scale by moments: its printed bias is
about 0.8 points above the long-run value at every n, part of the way to that of a variance divided
by n and not n - 1; and its printed RMSE at n = 30 is about a point low.

Table 4.3 is not, and cannot be:
- The model treats its stations alike, so their relative errors in scale must be equal. The printed
  ones are not. The thesis inverts a singular matrix, whose null direction raises one scale as it
  lowers the other; hydrofreq holds that direction fixed.
- The printed error of m is far below that of maximum likelihood ({ml_error:.1f}% at n = 30).
  That study started its solver at the true value, m = 2.
- The text gives the second station's location and scale the wrong way round. Its table implies a
  scale of 150.283, which is used here.
"""

study = hydrofreq.simulate("bev11", sizes=SIZES, samples=3000, interval="none").to_frame()
study["bias %"], study["RMSE %"] = -100 * study.bias / study.truth, 100 * study.rmse / study.truth


def ours(estimator, parameter, n):
    quantity, station = parameter.rstrip("12"), 2 if parameter.endswith("2") else 1
    rows = study[(study.estimator == estimator) & (study.quantity == quantity) & (study.n == n)]
    return rows[rows.station.fillna(1) == station].iloc[0]


for title, table in (("Table 4.2", TABLE_4_2), ("Table 4.3", TABLE_4_3)):
    print(f"\n{title:<24}{'Bias %':>16}{'RMSE %':>16}{'Efficiency %':>14}")
    print(f"{'n':>24}" + f"{'ours':>8}{'printed':>8}" * 2 + f"{'ours':>14}")
    for (estimator, parameter), printed in table.items():
        for n, (bias, rmse) in zip(SIZES, printed, strict=True):
            row = ours(estimator, parameter, n)
            efficiency = "-" if parameter == "m" else f"{100 * row.efficiency:.1f}"
            print(
                f"{estimator:<13}{parameter:<7}{n:>4}{row['bias %']:>8.1f}{bias:>8.1f}"
                f"{row['RMSE %']:>8.1f}{rmse:>8.1f}{efficiency:>14}"
            )
print(EXPLANATION.format(ml_error=ours("bev11 ml", "m", 30)["RMSE %"]))
