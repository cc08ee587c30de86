"""Outputs are whole or absent, and never replace an input."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")
HYDROFREQ = [sys.executable, "-m", "hydrofreq"]


@pytest.fixture
def station(data, tmp_path):
    path = tmp_path / "station.csv"
    path.write_bytes((data / "mezcala.csv").read_bytes())
    return path


def test_the_name_of_the_output_chooses_its_format(run, station, tmp_path):
    assert run("fit", station, "-o", tmp_path / "out.json").stdout == ""
    assert json.loads((tmp_path / "out.json").read_text())["command"] == "fit"


@pytest.mark.parametrize("command", ["fit", "check", "series", "region", "b17c"])
@pytest.mark.parametrize("alias", ["same", "symlink", "hardlink"])
def test_an_input_is_never_overwritten(run, station, tmp_path, command, alias):
    before, target = station.read_bytes(), tmp_path / "alias.csv"
    if alias == "same":
        target = station
    else:
        (target.symlink_to if alias == "symlink" else target.hardlink_to)(station)
    assert run(command, station, "-o", target).exit_code == 2
    assert station.read_bytes() == before


def test_nor_is_one_found_in_a_folder(run, station, tmp_path):
    assert run("region", tmp_path, "-o", station).exit_code == 2


def test_a_missing_folder_is_named(run, station, tmp_path):
    result = run("fit", station, "-o", tmp_path / "no" / "out.csv")
    assert result.exit_code == 1
    assert "no folder" in result.stderr


@pytest.mark.parametrize(
    ("fault", "status"), [(OSError(28, "No space left"), 1), (KeyboardInterrupt(), 130)]
)
def test_a_write_that_is_cut_short_spoils_nothing(
    run, station, tmp_path, monkeypatch, fault, status
):
    earlier, calls = tmp_path / "out.json", []
    earlier.write_text("earlier")

    def fail_on_the_second_file(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise fault

    monkeypatch.setattr(os, "fsync", fail_on_the_second_file)
    assert run("fit", station, "-o", earlier, "--plot", tmp_path / "plot.svg").exit_code == status
    assert earlier.read_text() == "earlier"
    assert set(tmp_path.iterdir()) == {station, earlier}


@posix_only
def test_a_closed_pipe_ends_the_run_quietly(station):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*HYDROFREQ, "fit", station], stdout=writer, stderr=subprocess.PIPE, check=False
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_under_stdout_is_reported(station):
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [*HYDROFREQ, "fit", station], stdout=full, stderr=subprocess.PIPE, check=False
        )
    assert done.returncode == 1
    assert done.stderr.decode().splitlines() == [
        "error: cannot write the output: No space left on device"
    ]


@posix_only
def test_ctrl_c_stops_a_parallel_run_and_keeps_the_earlier_file(data, tmp_path):
    import pty

    earlier = tmp_path / "out.csv"
    earlier.write_text("earlier")
    screen, terminal = pty.openpty()
    slow = ["--dist", "all", "--all-limits", "--jobs", "2", "-o", earlier]
    with subprocess.Popen(
        [*HYDROFREQ, "region", data / "papaloapan.csv", *slow],
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Fitting" not in shown:  # the progress bar
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(timeout=60) == 130
    assert b"Traceback" not in os.read(screen, 65536)
    os.close(screen)
    assert earlier.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [earlier]


@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="needs /dev/stdout")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_writing_to_stdout_by_name_appends_to_a_log(station, tmp_path, name):
    log = tmp_path / "log.txt"
    log.write_text("keep\n")
    with log.open("ab") as stream:
        command = [*HYDROFREQ, "series", station, "--format", "csv", "-o", name]
        subprocess.run(command, stdout=stream, check=True)
    assert log.read_text().startswith("keep\nstation,year,value")


def test_the_samples_are_written_but_never_over_a_users_file(run, data, tmp_path):
    assert run("example", tmp_path / "new").exit_code == 0
    assert run("example", tmp_path / "new").exit_code == 0
    sample = tmp_path / "new" / "data" / "mezcala.csv"
    assert sample.read_bytes() == (data / "mezcala.csv").read_bytes()
    sample.write_text("mine")
    assert run("example", tmp_path / "new").exit_code == 1
    assert sample.read_text() == "mine"
