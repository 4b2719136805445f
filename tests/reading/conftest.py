import pytest

from exact.reading.options import ReadOptions
from exact.reading.read import read_tables


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file and gives its path."""

    def save(content, name="table.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """The tables of a file with this content."""
    return lambda content, **options: read_tables(saved(content), ReadOptions(**options))
