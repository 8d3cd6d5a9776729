import pytest

from edge.formats import read


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes under a name that says nothing of the format."""

    def save(content, name="visit.dat"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def opened(saved):
    return lambda content, **options: read(saved(content), **options)
