"""A reader at work, in Chromium."""

import re

import pytest

from edge.app.reader.reply_format import parse_replies
from edge.common.language import LANGUAGES
from tests.acquisition.rig import invoke
from tests.report.viewer.rig import ADDRESS, PHONE, SPIKES_S, answer, opened, point_at, saved_reply
from tests.signals import eeg, write_edf

pytestmark = pytest.mark.slow

NO_STORAGE = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("denied", "SecurityError"); } })"""
OVERFLOWING = """() => [...document.querySelectorAll("#app *")].filter(each => {
  const { width, right } = each.getBoundingClientRect();
  return width && right > 360.5 && !each.closest("svg, .ruler") ||
    each.matches("button") && each.scrollWidth > each.clientWidth + 1;
}).map(each => each.outerHTML.slice(0, 90))"""


def start_of(page):
    return page.get_attribute("#timeline", "aria-valuetext")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_a_reload_draws_the_page_again_though_its_samples_follow_the_script(browser, focus):
    traces = "document.getElementById('traces').toDataURL()"
    with opened(browser, focus) as page:
        first = page.evaluate(traces)
        press(page, "End")
        last = page.evaluate(traces)
        page.reload()
        assert page.evaluate(traces) == last != first


def test_keys_and_the_timeline_turn_the_pages(browser, focus):
    with opened(browser, focus) as page:
        steps = {"ArrowLeft": "0:00", "ArrowRight": "0:10", "Shift+ArrowRight": "0:11"}
        for key, expected in (steps | {"End": "1:30", "PageDown": "1:30", "Home": "0:00"}).items():
            press(page, key)
            assert start_of(page) == expected
        page.click("#timeline")
        assert start_of(page) == "0:45"
        page.click("#montage")
        press(page, "ArrowDown", "Enter", "Tab")
        assert page.input_value("#montage") == "average"


def test_a_finger_swipes_and_measures(browser, focus):
    with opened(browser, focus, PHONE) as page:
        page.tap("nav [data-tab=eeg]")
        session = page.context.new_cdp_session(page)
        for kind, x in [("Start", 300), ("Move", 250), ("Move", 150), ("End", None)]:
            points = [{"x": x, "y": 300}] if x else []
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )
        assert start_of(page) == "0:10"
        for time_s in (14, 16):
            page.touchscreen.tap(*point_at(page, "T7-P7", time_s))
        milliseconds = re.fullmatch(r"T7-P7 · \d+ µV · (\d+) ms.*", page.inner_text("#readout"))[1]
        assert int(milliseconds) == pytest.approx(2000, abs=40)


def test_a_reading_survives_a_reload_and_reaches_the_file(browser, focus, tmp_path):
    with opened(browser, focus) as page:
        assert "8 possible sharp waves of one kind at T7" in page.inner_text("#group-0")
        press(page, "n", "a")
        page.click("#members-0 button >> nth=1")
        press(page, "r", "Home")
        page.mouse.click(*point_at(page, "F8-T8", 3))
        press(page, "m")
        page.select_option("#kind", "seizure")
        page.mouse.click(*point_at(page, "F8-T8", 5))
        press(page, "m", "Delete")
        page.click("#own-marks button")
        press(page, "ArrowRight")
        page.mouse.click(*point_at(page, "F8-T8", 15))
        press(page, "e")
        text = answer(page, "good", "epileptiform", "left", "refer", comment="Pointes à T7 <b>")
        page.reload()
        page.click("nav [data-tab=answer]")
        assert page.input_value("#reply") == text
        (reply,) = parse_replies(saved_reply(page, tmp_path).read_text())
    assert reply.address == ADDRESS
    assert reply.fingerprint == parse_replies(text)[0].fingerprint
    assert reply.reading.comment == "Pointes à T7 <b>"
    own, *judged = reply.reading.markup.marks
    assert own[:2] == pytest.approx((3000, 12_000), abs=12)
    assert own[2:] == ("seizure", ["F8", "T8"], "added", False)
    assert [each.onset_ms / 1000 for each in judged] == pytest.approx(SPIKES_S, abs=0.1)
    expected = [("accepted", True)] * 8
    expected[1] = ("rejected", False)
    assert [each[4:] for each in judged] == expected
    assert reply.reading.markup.seen_s == [[0, 20], [21, 40]]


def test_no_key_decides_on_a_finding_that_is_out_of_sight(browser, focus):
    with opened(browser, focus) as page:
        press(page, "n", "Enter", "Home", "a", "ArrowRight", "h", "a", "n", "a")
        assert page.evaluate("Work.allMarks()") == []
        press(page, "h", "a", "p", "a")
        assert page.evaluate("Work.allMarks()") == []


def test_paging_skips_no_cluster_and_a_decision_on_the_way_keeps_the_page(browser, focus):
    with opened(browser, focus) as page:
        press(page, "ArrowRight", "a")
        assert (start_of(page), page.evaluate("Work.allMarks().length")) == ("0:10", 1)
        press(page, "n")
        assert page.get_attribute("#bar", "data-chosen") == "group"


def test_the_form_asks_for_what_is_missing_and_questions_a_contradiction(browser, focus):
    with opened(browser, focus) as page:
        press(page, "n", "a")
        assert answer(page, "good", "routine") == ""
        assert page.inner_text("#lacking") == "Say what the EEG shows."
        assert answer(page, "epileptiform", "right", reader="李") == ""
        assert "Latin" in page.inner_text("#lacking")
        assert " GOOD NORMAL ROUTINE by " in answer(page, "normal")
        assert page.is_visible("#conflict")
        assert " UNREADABLE REPEAT by " in answer(page, "unreadable", "repeat")
        page.context.grant_permissions(["clipboard-read"])
        page.click("[data-do=copy]")
        assert page.evaluate("navigator.clipboard.readText()") == page.input_value("#reply")


def test_it_works_where_the_browser_keeps_nothing(browser, focus):
    with opened(browser, focus, before=NO_STORAGE) as page:
        assert parse_replies(answer(page, "good", "normal", "routine"))
        assert page.is_visible("#not-kept")


def test_without_scripts_it_shows_the_summary_and_how_to_open_it(browser, focus):
    with opened(browser, focus, PHONE, java_script_enabled=False) as page:
        text = page.inner_text("body")
        assert page.is_visible(".cluster")
    assert re.search(r"open it with a browser.*17, of kit 4ae84e.*8 possible sharp", text, re.S)
    assert "Accept" not in text
    assert len(text) < 2000


def test_a_file_that_was_cut_short_says_so_and_counts_no_lost_page_as_seen(
    browser, focus, tmp_path
):
    (cut := tmp_path / "cut.html").write_bytes(focus.read_bytes()[:-60_000])
    with opened(browser, cut) as page:
        press(page, "End")
        assert page.is_visible("#cut-short")
        assert page.evaluate("Work.state.seen") == [[0, 10]]


def test_it_fits_a_phone_in_every_language(browser, focus):
    titles = set()
    with opened(browser, focus, PHONE) as page:
        answer(page, "good", "normal", "routine")
        for language in LANGUAGES:
            page.tap("nav [data-tab=summary]")
            page.select_option("#language", language)
            titles.add(page.inner_text("h1"))
            for step in (
                ".opener",
                "#zoom",
                "[data-do=tools]",
                "nav [data-tab=answer]",
                "h1 >> nth=1",
            ):
                assert page.evaluate(OVERFLOWING) == []
                page.tap(step)
            assert page.input_value("[name=reader]") == "Dr Sow"
        page.reload()
        assert page.get_attribute("html", "lang") == LANGUAGES[-1]


def test_a_part_keeps_the_times_of_the_whole(browser, tmp_path):
    edf, path = write_edf(tmp_path / "long.edf", eeg(0, 8, 128 * 200)), tmp_path / "read.html"
    invoke("view", edf, "--start", "2min", "--seconds", 30, "-o", path)
    with opened(browser, path) as page:
        assert "only a part: 2:00 to 2:30, of 3:20" in page.inner_text("#summary")
        assert start_of(page) == "2:00"
        page.mouse.click(*point_at(page, "F7-T7", 4))
        press(page, "m")
        assert page.evaluate("Work.allMarks()")[0]["onset_ms"] == pytest.approx(124_000, abs=12)
