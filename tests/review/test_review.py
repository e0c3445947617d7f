"""correct, flag and release on a small invented project, in a temporary git repository."""

import json

import pytest
from gitting import commit, git, start_repository

import liquid_acoustics as la
from liquid_acoustics.dataset import core

FIRST = ("correct", "invented_1", "a-04", "speed_m_s", "--value", "1220.0", "--evidence", "A line.")
SECOND = ("correct", "invented_2", "b-04", "speed_m_s", "--value", "1242.0", "--evidence", "Too.")
LONE = ("invented_3", "c-01", "speed_m_s")
WITNESS = ("--reference", "gamma", "--authors", "Gamma, Ł.", "--year", "2002", "--doi", "10.1/a_b")


@pytest.fixture
def do(small, run, monkeypatch):
    """Run a command on the small project, which is also the package's data. It has to pass."""
    start_repository(small.parent, monkeypatch)
    monkeypatch.setattr(core, "bundled_data_dir", lambda: small)

    def run_there(*arguments, status=0):
        found, output = run(*arguments, *([] if arguments[0] == "diff" else ["--data", small]))
        assert found == status, output
        return output

    return run_there


def assert_sound(do, base):
    for command in (["validate"], ["audit"], ["generate", "--check"], ["diff", base, "--check"]):
        do(*command)


def test_two_branches_merge_with_plain_git_and_are_released_together(do, small):
    git("tag", "released")
    for branch, correction in (("one", FIRST), ("two", SECOND)):
        git("switch", "-c", branch, "main")
        do(*correction)
        assert_sound(do, "main")
        commit()
    git("switch", "main")
    git("merge", "one")
    git("merge", "--no-edit", "two")
    assert_sound(do, "released")
    assert la.flags().empty and set(la.corrections()["version"]) == {"unreleased"}
    assert "Version 2.0.0+unreleased" in la.cite()
    assert la.speed_of_sound("testium", 40) == pytest.approx(1221, abs=0.5)

    assert "Released 2.0.1" in do("release")
    assert_sound(do, "released")
    do("diff", "main", "--check")
    assert set(la.corrections()["version"]) == {"2.0.1"} and "unreleased" not in la.cite()
    assert not (small / "unreleased").exists() and "line" not in (small / "flags.csv").read_text()
    cff, log = ((small.parent / name).read_text() for name in ("CITATION.cff", "CHANGELOG.md"))
    assert 'version: "2.0.1"' in cff and la.fingerprint() in cff
    assert "## 2.0.1\n\n- Corrected in invented_1: a-04.\n- Corrected in invented_2" in log
    assert "Nothing has changed" in do("release", status=2)


def test_a_correction_moves_the_recommended_speed_at_once_and_diff_says_so(do):
    do("correct", *LONE, "--value", "1300", "--evidence", "A test.")
    assert la.speed_of_sound("solium", 20) == pytest.approx(1300, abs=0.1)
    changes = {c["kind"]: c for c in json.loads(do("diff", "main", "--format", "json"))["changes"]}
    assert (changes["value"]["old"], changes["value"]["evidence"]) == ("1400", "A test.")
    assert changes["recommended"]["speed_change_m_s"] == pytest.approx(-100, abs=10)


def test_an_undo_leaves_no_trace_of_an_unreleased_correction(do, small, snapshot):
    before = snapshot(small.parent)
    do(*FIRST)
    commit()
    do(*FIRST[:5], "1220.1", *FIRST[6:])
    assert la.corrections()[["original", "value"]].values.tolist() == [["1229.0", "1220.1"]]
    do("diff", "main", "--check")
    do(*FIRST[:4], "--undo")
    assert snapshot(small.parent) == before
    do("diff", "main", "--check")
    assert "no correction" in do(*FIRST[:4], "--undo", status=2)


def test_an_undo_of_a_released_correction_is_a_new_line_and_flags_the_value_again(do):
    do(*FIRST, "--version", "2.0.1")
    commit()
    assert "--evidence" in do(*FIRST[:4], "--undo", status=2)
    do(*FIRST[:4], "--undo", "--evidence", "The page says so.")
    assert_sound(do, "main")
    assert list(la.corrections()["value"]) == ["1220.0", "1229.0"]
    assert "a-04" in set(la.flags()["row_id"])


def test_correct_with_a_version_releases_and_a_second_one_may_join_it(do):
    do(*FIRST, "--version", "2.1.0")
    do(*SECOND, "--version", "2.1.0")
    assert_sound(do, "main")
    assert set(la.corrections()["version"]) == {"2.1.0"}
    assert la.load("invented_1").attrs["version"] == "2.1.0"
    assert "at least" in do(
        "correct", *LONE, "--value", "1300", "--evidence", "A", "--version", "2.0.5", status=2
    )


def test_one_command_adds_a_witness_its_work_and_the_flag(do):
    do("flag", *LONE, "--witness", "1300", "-t", "22", *WITNESS)
    assert_sound(do, "main")
    assert la.flags("invented_3")["check"].item() == "witness"
    assert "10.1/a_b" in la.cite(la.witnesses())
    with pytest.warns(la.SuspectDataWarning, match="gamma"):
        la.speed_of_sound("solium", 20, model="recommended")
    assert "needs a minor step" in do("release", "--step", "patch", status=2)
    assert "Released 2.1.0" in do("release")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ((*FIRST[:5], "fast", *FIRST[6:]), 1, "expected a number"),
        ((*FIRST[:5], "1320.0", *FIRST[6:]), 1, "rest of its series"),
        ((*FIRST[:5], "1,220", *FIRST[6:]), 2, "ambiguous"),
        ((*FIRST[:5], "1229.0", *FIRST[6:]), 2, "already holds"),
        ((*FIRST[:7], " "), 1, "evidence"),
        (FIRST[:6], 2, "--evidence"),
        (("correct", "invented_1", "a-44", *FIRST[3:]), 2, "Unknown row"),
        ((*FIRST[:3], "row_id", *FIRST[4:]), 2, "no correction"),
        (("flag", *LONE, "--witness", "1401", *WITNESS), 2, "within the tolerance"),
        (("flag", *LONE, "--witness", "1.3", *WITNESS), 2, "in m/s"),
        (("flag", *LONE, "--witness", "1300", "-t", "90", *WITNESS), 2, "too far"),
        (("flag", *LONE, "--witness", "1300", *WITNESS[:2]), 2, "--authors"),
        (("release", "--version", "1.0"), 2, "MAJOR.MINOR.PATCH"),
    ],
)
def test_a_refused_command_changes_nothing(arguments, status, words, do, small, snapshot):
    before = snapshot(small.parent)
    assert words in do(*arguments, status=status)
    assert snapshot(small.parent) == before


def test_a_correction_that_lessens_a_disagreement_updates_its_flag(do):
    do(*FIRST[:5], "1225.0", *FIRST[6:])
    assert_sound(do, "main")
    assert la.flags("invented_1")["size"].item() == 5
