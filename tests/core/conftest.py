import pytest

from edge.core import BACKENDS


@pytest.fixture
def on_each_backend(monkeypatch):
    """Call a function under each back end, require identical results, and give that result."""

    def run(compute):
        results = []
        for name in BACKENDS:
            monkeypatch.setenv("EEGSCREEN_BACKEND", name)
            results.append(compute())
        assert all(result.tobytes() == results[0].tobytes() for result in results)
        return results[0]

    return run
