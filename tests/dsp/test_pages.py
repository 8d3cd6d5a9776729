import numpy as np
import pytest

from edge.core.one_pass import VoteFilter
from edge.dsp.front_end import FrontEnd
from edge.dsp.layout import Layout
from edge.dsp.pages import MARGIN_S, PAGE_S, RATE_HZ, Pager
from tests.signals import eeg

LAYOUT, WINDOW = Layout(["F7", "F8", "T7", "T8"]), 512


@pytest.mark.parametrize("low_pass_hz", [32, 48])
@pytest.mark.parametrize("blocks", [1, 77])
@pytest.mark.parametrize("seconds", [0.4, 120, 124.9, 125.7, 126, 126.2, 127.5, 245.9, 246.1])
def test_pages_that_are_written_in_place_hold_the_whole_stream(seconds, blocks, low_pass_hz):
    x = eeg(0, 4, round(250 * seconds), 250)
    vote = VoteFilter(range(4), low_pass_hz=low_pass_hz, window=WINDOW)
    alone = list(FrontEnd(4, 250, vote).run([x]))
    traces = np.concatenate([each.traces[: each.samples] for each in alone])[:, :4]

    pager, pages, frames = Pager(LAYOUT), [], []
    front_end = FrontEnd(4, 250, vote, rooms=pager.room)
    streams = [*map(front_end.push, np.array_split(x, blocks, axis=1)), front_end.finish()]
    for piece in (each for stream in streams for each in stream):
        pages += pager.push(piece)
        frames.append(piece.vote_frames)
    pages += pager.finish()

    assert len(traces) == np.ceil(seconds * RATE_HZ)
    assert len(pages) == np.ceil(seconds / PAGE_S)
    np.testing.assert_array_equal(np.hstack([p.recorded[:, p.body] for p in pages]).T, traces)
    for page in pages[1:]:
        assert page.body.start == MARGIN_S * RATE_HZ
        np.testing.assert_array_equal(page.recorded.T, traces[page.first :][: page.length])
    expected = np.concatenate([each.vote_frames for each in alone])
    assert len(expected) == len(traces) // WINDOW * WINDOW
    np.testing.assert_array_equal(np.concatenate(frames)[:, :4], expected[:, :4])
