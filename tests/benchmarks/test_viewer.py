"""The reader's file of synthetic EEG: its size, and the time to open it and to turn a page."""

import shutil
from itertools import islice

import numpy as np
import pytest

from edge.acquisition.synthetic import resting_eeg
from edge.common.electrodes import PRESETS, TEN_TWENTY
from tests.report.viewer.rig import LAPTOP, PHONE, file_of, launched

pytestmark = pytest.mark.slow

RECORDINGS = {"20min-8ch": (PRESETS["temporal8"], 250, 1200), "1h-19ch": (TEN_TWENTY, 256, 3600)}
DEVICES = {"laptop": (LAPTOP, 1), "phone-slowed-4x": (PHONE, 4)}
# Reading a pixel makes the browser finish drawing. A phone starts at the summary, so it is tapped.
FIRST_PAGE = """new Promise(done => {
  const poll = () => {
    const canvas = document.getElementById("traces"), live = document.querySelector(".live");
    if (live && !canvas.clientWidth) document.querySelector("[data-tab=eeg]").click();
    if (!live || !Work.state.seen.length) return setTimeout(poll, 10);
    canvas.getContext("2d").getImageData(0, 0, 1, 1);
    done(performance.now());
  };
  poll();
}).then(ms => window.firstPageMs = ms)"""
TURN = """() => {
  const before = performance.now();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
  document.getElementById("traces").getContext("2d").getImageData(0, 0, 1, 1);
  return performance.now() - before;
}"""
TURNS = 20
PAINTED = """() => new Promise(done => new PerformanceObserver(
  paints => paints.getEntriesByName("first-contentful-paint").forEach(each => done(each.startTime))
).observe({ type: "paint", buffered: true }))"""


def busy_ms(session):
    """The processor time of the page's thread, which other work on the machine hardly changes."""
    metrics = session.send("Performance.getMetrics")["metrics"]
    return 1000 * next(each["value"] for each in metrics if each["name"] == "TaskDuration")


@pytest.fixture(scope="module", params=RECORDINGS)
def path(request, tmp_path_factory):
    labels, rate, seconds = RECORDINGS[request.param]
    x = np.hstack(list(islice(resting_eeg(labels, rate), seconds // 2)))
    return file_of(tmp_path_factory.mktemp("viewer") / "read.html", x, rate, labels)


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.benchmark(group="the reader's file, opened and paged")
def test_reading(benchmark, require, path, device):
    require(shutil.which("chromium"), "chromium is not installed")
    (screen, slowness), times = DEVICES[device], []
    (one_word := path.with_name("word.html")).write_text("<!doctype html>EEG")

    def opened(context, path):
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Emulation.setCPUThrottlingRate", {"rate": slowness})
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.goto(path.as_uri())
        return page, session

    def read():
        with browser.new_context(**screen) as context:
            one_word_ms = opened(context, one_word)[0].evaluate(PAINTED)
        with browser.new_context(**screen) as context:
            context.add_init_script(FIRST_PAGE)
            page, session = opened(context, path)
            while not (first_ms := page.evaluate("window.firstPageMs")):
                page.wait_for_timeout(20)
            painted_ms, opened_ms = page.evaluate(PAINTED), busy_ms(session)
            turns_ms = [page.evaluate(TURN) for _ in range(TURNS)]
            turn_cpu_ms = (busy_ms(session) - opened_ms) / TURNS
            assert page.get_attribute("#timeline", "aria-valuetext") == "3:20"
            times.append((one_word_ms, painted_ms, first_ms, np.median(turns_ms), turn_cpu_ms))

    with launched() as browser:
        benchmark.pedantic(read, rounds=9)
    names = "one_word_ms", "summary_ms", "first_page_ms", "turn_ms", "turn_cpu_ms"
    benchmark.extra_info |= dict(zip(names, np.median(times, axis=0).round().tolist(), strict=True))
    benchmark.extra_info["megabytes"] = round(path.stat().st_size / 1e6, 2)
