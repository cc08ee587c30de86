import json
import os
from contextlib import ExitStack
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture
def data():
    """The folder of station records that ships with the project."""
    return ROOT / "data"


@pytest.fixture(scope="session")
def public():
    """Other people's data files, which are not part of the project."""
    folder = os.environ.get("HYDROFREQ_PUBLIC_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("HYDROFREQ_PUBLIC_DATA does not name a folder")
    return Path(folder)


@pytest.fixture
def run():
    """Run the command line in this process; the result has exit_code, stdout and stderr."""
    from hydrofreq.cli import cli

    def invoke(*arguments, stdin=None):
        words = [str(argument) for argument in arguments]
        return CliRunner().invoke(cli, words, input=stdin, catch_exceptions=False)

    return invoke


@pytest.fixture
def run_json(run):
    """Run a command that must succeed, and parse its strict JSON."""

    def refuse(constant):
        raise AssertionError(f"{constant} in JSON output")

    def invoke(*arguments, **options):
        result = run(*arguments, "--format", "json", **options)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout, parse_constant=refuse)

    return invoke


@pytest.fixture
def local_cluster():
    """Starts a Dask cluster on 127.0.0.1 alone. A worker that is killed is not replaced."""
    distributed = pytest.importorskip("distributed")
    import dask

    def start(workers):
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=50,
        )
        stack.enter_context(cluster)
        for nanny in cluster.workers.values():
            nanny.status = distributed.Status.closing_gracefully
        # The scheduler would spend half a minute asking a dead worker for its results.
        stack.enter_context(dask.config.set({"distributed.comm.timeouts.connect": "2s"}))
        return cluster

    with ExitStack() as stack:
        yield start
