import pytest

from hydrofreq.core.errors import InputError
from hydrofreq.core.messages import in_shell
from hydrofreq.readers import ReadOptions, read_stations


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Save text or bytes as river.csv, a name that tells the reader nothing of the layout."""
    path = tmp_path_factory.mktemp("readers") / "river.csv"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture(scope="session")
def read_all(write):
    return lambda content, **options: read_stations(write(content), ReadOptions(**options))


@pytest.fixture(scope="session")
def read(read_all):
    def only_station(content, **options):
        (record,) = read_all(content, **options)
        return record

    return only_station


@pytest.fixture(scope="session")
def refusal(read_all):
    """The message with which a file is refused."""

    def message(content, **options):
        with in_shell(), pytest.raises(InputError) as caught:
            read_all(content, **options)
        with in_shell():
            text = str(caught.value)
        assert "river.csv" in text
        return text

    return message
