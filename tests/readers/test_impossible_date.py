import numpy as np


def test_one_impossible_date_in_a_long_series_is_named(run):
    days = np.arange("1990", "2000", dtype="datetime64[D]").astype(str)
    text = "".join(f"{day},{index % 50}\n" for index, day in enumerate(days))
    result = run("series", "-", stdin="date,flow\n" + text.replace("1995-02-28", "1995-02-30"))
    assert result.exit_code == 0
    assert "want of a year or date: line 1886 ('1995-02-30" in " ".join(result.output.split())
