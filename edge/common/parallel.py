"""Work spread over processes, with progress."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

Item = TypeVar("Item")
Done = TypeVar("Done")

Tracker: TypeAlias = Callable[[Iterable[Any], int, str], Iterable[Any]]
"""Passes on results as they come, given their number and a title for the work."""


def _untracked(results: Iterable[Any], total: int, title: str) -> Iterable[Any]:
    return results


class Workers(NamedTuple):
    jobs: int = 1
    track: Tracker = _untracked

    def map(
        self, work: Callable[[Item], Done], items: Sequence[Item], title: str
    ) -> Iterator[Done]:
        """`work` on each item, with results in the order given."""
        if min(self.jobs, len(items)) <= 1:
            yield from self.track(map(work, items), len(items), title)
            return

        import signal
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

        from edge.common.errors import EegscreenError

        # Ctrl-C reaches every process, and only this one should answer it.
        pool = ProcessPoolExecutor(
            min(self.jobs, len(items)),
            initializer=signal.signal,
            initargs=(signal.SIGINT, signal.SIG_IGN),
        )
        try:
            yield from self.track(pool.map(work, items), len(items), title)
        except BrokenExecutor as error:
            raise EegscreenError("a worker was killed, perhaps for memory: lower --jobs") from error
        finally:
            pool.shutdown(cancel_futures=True)
