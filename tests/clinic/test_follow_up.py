from datetime import date, timedelta

import pytest

from edge.app.register.follow_up import calls_to, count_due, follow_up_list, record_call
from edge.app.register.records import earlier_entries, erase_person, move_visit, record_outcome
from edge.clinic import clock
from edge.clinic.follow_up import Call, Opinion, Plan, follow_up
from tests.acquisition.rig import invoke
from tests.clinic.rig import file_visit, holds, visits

DAY = date(2026, 3, 1)


def after(days):
    return DAY + timedelta(days)


def states(plans, diagnosed_after=0, calls=()):
    return [
        (e.visit, e.state, (e.due - DAY).days) for e in follow_up(plans, diagnosed_after, calls)
    ]


def test_coming_back_ends_a_review_but_not_a_referral():
    plans = [Plan(1, "none", after(90)), Plan(2, "refer", after(30)), Plan(3, "none", None)]
    assert states(plans) == [(2, "referred", 30)]


def test_an_outcome_answers_only_the_referrals_before_it():
    plans = [Plan(1, "refer", after(30)), Plan(2, "refer-today", after(40))]
    assert states(plans, diagnosed_after=1) == [(2, "urgent", 40)]


@pytest.mark.parametrize(
    ("action", "due", "outcomes", "expected"),
    [
        ("refer-today", 0, ["no-answer"], [(1, "urgent", 11)]),
        ("refer-today", 0, ["seen"], [(1, "referred", 40)]),
        ("refer", 5, ["will-go"], [(1, "referred", 24)]),
        ("none", 90, ["no-answer"], [(1, "come-back", 90)]),
        ("none", 90, ["attack"], [(1, "come-back", 10)]),
        ("refer", 5, ["died"], []),
        ("refer", 5, ["died", "no-answer"], [(1, "referred", 17)]),
    ],
)
def test_a_call_moves_the_date_or_ends_the_follow_up(action, due, outcomes, expected):
    calls = [Call(1, action, after(10), each) for each in outcomes]
    assert states([Plan(1, action, after(due))], calls=calls) == expected


def test_a_call_says_nothing_of_a_later_referral_or_correction():
    declined = [Call(1, "none", DAY, "declined")]
    assert states([Plan(1, "refer", DAY)], calls=declined) == [(1, "referred", 0)]
    assert states([Plan(1, "none", DAY), Plan(2, "refer", DAY)], 0, declined) == [
        (2, "referred", 0)
    ]


def test_the_list_has_each_person_once_with_the_overdue_first(tmp_path, monkeypatch):
    data, now = tmp_path / "register", clock.now()
    file_visit(data, "review", "no-sign")
    file_visit(data, "again", diagnosis="not-epilepsy")
    for person in ("again", "again", "answered"):
        file_visit(data, person)
    file_visit(data, "repeat", "inconclusive")
    record_outcome(data, "answered", "epilepsy")
    assert [each.person for each in follow_up_list(data)] == ["repeat", "again", "review"]
    assert (visits(data, "--due"), visits(data)[4]["due"]) == ([], None)
    assert "Nobody is due." in invoke("visits", "--due", "--data", data).stdout
    monkeypatch.setattr(clock, "now", lambda: now + timedelta(30))
    assert [each["person"] for each in visits(data, "--due")] == ["again", "repeat"]
    assert [each["person"] for each in visits(data, "--due", "--search", "rep")] == ["repeat"]
    for _tap in range(2):
        record_call(data, "again", "will-go")
    assert (count_due(data), len(calls_to(data, "again"))) == (1, 1)


def test_a_move_keeps_the_earlier_code_until_that_person_is_erased(tmp_path):
    for _visit in range(2):
        file_visit(tmp_path, "first-code")
    move_visit(tmp_path, 2, "other", print)
    assert [(e.cause, e.person) for e in earlier_entries(tmp_path, 2)] == [("moved", "first-code")]
    erase_person(tmp_path, "first-code")
    assert not holds(tmp_path, "first-code")


def opinion(advice, conclusion="normal", **others):
    return Opinion(after(10), conclusion, advice, **others)


NORMAL, SPIKES = opinion("routine"), opinion("refer", "epileptiform")


@pytest.mark.parametrize(
    ("action", "due", "without_eeg", "opinions", "expected"),
    [
        ("send-to-reader", 14, "review", [], ("reader", 14)),
        ("none", 90, None, [], ("reader", 16)),
        ("none", None, None, [], ("reader", 16)),
        ("refer", 30, None, [], ("referred", 30)),
        ("send-to-reader", 14, "review", [NORMAL], ("come-back", 100)),
        ("send-to-reader", 14, "discharge", [NORMAL], None),
        ("send-to-reader", 14, "discharge", [opinion("routine", None)], ("come-back", 17)),
        ("send-to-reader", 14, "review", [SPIKES], ("referred", 10)),
        ("none", None, None, [opinion("urgent"), NORMAL], ("urgent", 10)),
        ("none", 90, None, [opinion("repeat", None)], ("come-back", 17)),
        ("none", 90, None, [NORMAL], ("come-back", 90)),
        ("refer", 30, "review", [NORMAL], ("come-back", 100)),
        ("refer", 30, "review", [SPIKES, NORMAL], ("referred", 30)),
        ("refer", 30, "review", [opinion("routine", None)], ("referred", 30)),
        ("refer", 30, "review", [opinion("repeat")], ("referred", 30)),
        ("refer", 30, None, [NORMAL], ("referred", 30)),
        ("refer-today", 0, None, [NORMAL], ("urgent", 0)),
    ],
)
def test_a_reading_moves_the_person(action, due, without_eeg, opinions, expected):
    plan = Plan(1, action, None if due is None else after(due), after(2), opinions, without_eeg)
    assert states([plan]) == ([(1, *expected)] if expected else [])


@pytest.mark.parametrize(
    ("outcome", "number", "expected"),
    [
        ("declined", 1, [(1, "referred", 10)]),
        ("died", 1, []),
        ("declined", 2, []),
        ("will-go", 2, [(1, "referred", 24)]),
    ],
)
def test_only_a_later_call_answers_a_readers_referral(outcome, number, expected):
    plan = Plan(1, "none", None, opinions=[SPIKES._replace(after_call=1)])
    assert states([plan], calls=[Call(1, "none", after(10), outcome, "", number)]) == expected
