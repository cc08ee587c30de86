import pytest

import hydrofreq


def written(tmp_path, header):
    path = tmp_path / "flows.csv"
    path.write_text(
        f"year,{header}\n" + "".join(f"{2000 + i},{2 + i},{40 + i},{600 + i}\n" for i in range(6))
    )
    return path


@pytest.mark.parametrize(
    "header",
    [
        "Qmin,Qmean,Qmax",
        "Mínimo,Medio,Máximo",
        "low flow,mean flow,peak flow",
        "min_m3s,mean_m3s,max_m3s",
    ],
)
def test_the_column_of_minima_is_taken_for_low_flows(tmp_path, header):
    path = written(tmp_path, header)
    assert hydrofreq.read(path, minima=True).values[0] == 2
    assert hydrofreq.read(path).values[0] == 600


def test_peaks_taken_as_low_flows_are_warned_of(data):
    assert [w.code for w in hydrofreq.read(data / "mezcala.csv", minima=True).warnings] == [
        "maxima-as-minima"
    ]


@pytest.mark.parametrize(("unit", "warned"), [("cfs", True), ("m³/s", False), ("cumecs", False)])
def test_a_unit_that_contradicts_the_file_is_warned_of(data, unit, warned):
    assert bool(hydrofreq.read(data / "mezcala.csv", unit=unit).warnings) == warned
