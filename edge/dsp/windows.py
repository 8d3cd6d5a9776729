"""The front end's output to the vote's windows, each with the state of its channels."""

import numpy as np

from edge.common.arrays import Floats, Indices
from edge.core.one_pass import ChannelState, Seconds, VoteFilter
from edge.core.windows import Windows

_LEAST_SHARES = {
    ChannelState.BRIDGED: 1,
    ChannelState.FLAT: 1,
    ChannelState.NOT_EEG: 0.6,
    ChannelState.SATURATED: 1e-3,
    ChannelState.GAP: 1e-3,
}
"""Of a window's seconds, for the window to have that state. A later one overrules an earlier.

They keep the meaning that the states had when the stored models were trained. For the same reason,
a loose electrode is left to the model's own limit on size.
"""
_ROUNDING_S = 1e-9


class Windower:
    """Gives its states to each window of a front end that has this filter."""

    def __init__(self, vote: VoteFilter) -> None:
        self._rows, self._window = list(vote.rows), vote.window
        self._window_s = 1000 * vote.window / vote.rate_millihz
        self._states = np.empty((0, len(vote.rows)), np.uint8)
        self._first_s = 0
        self.count = 0
        """The windows given so far."""

    def push(self, seconds: Seconds) -> Windows | None:
        """The windows that these complete, if any."""
        self._states = states = np.concatenate([self._states, seconds.states[:, self._rows]])
        if not (count := len(seconds.vote_frames) // self._window):
            return None

        edges_s = self._window_s * np.arange(self.count, self.count + count + 1) - self._first_s
        worst = np.zeros((count, len(self._rows)), np.uint8)
        if states.any():
            each = states[_touched(edges_s)]
            for state, share in _LEAST_SHARES.items():
                worst[(each == state.value).sum(axis=1) >= share * each.shape[1]] = state

        self.count += count
        spent_s = int(edges_s[-1] + _ROUNDING_S)
        self._first_s, self._states = self._first_s + spent_s, states[spent_s:]
        frames = seconds.vote_frames.reshape(count, self._window, -1)
        return Windows(frames, worst, np.ones(count, bool))


def _touched(edges_s: Floats) -> Indices:
    """The seconds of each window. One that touches fewer than the others repeats its last."""
    first = (edges_s[:-1] + _ROUNDING_S).astype(np.intp)
    last = (edges_s[1:] - _ROUNDING_S).astype(np.intp)
    return np.asarray(
        np.minimum(first[:, None] + np.arange((last - first).max() + 1), last[:, None])
    )
