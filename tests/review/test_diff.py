"""diff, end to end in a temporary git repository."""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest
from gitting import commit, git, start_repository
from markdown_it import MarkdownIt

from liquid_acoustics.storage import markdown

SEA, TERMS = "greenspan/greenspan_3e_26.csv", "greenspan/greenspan_3e_16.csv"
PATCH, MINOR = "1.1.1", "1.2.0"


@pytest.fixture
def repo(data, monkeypatch):
    start_repository(data.parent, monkeypatch)
    return data


@pytest.fixture
def diff(run):
    return lambda: json.loads(run("diff", "main", "--format", "json")[1])


@pytest.fixture
def set_version(edit):
    return lambda data, new: edit(data / "dataset.toml", '"1.1.0"', f'"{new}"')


def test_check_prints_the_lines_that_make_it_pass(repo, edit, run, diff):
    edit(repo / SEA, "1602.0", "1600.4")
    assert run("diff", "main")[0] == 0
    assert run("diff", "main", "--check")[0] == 1
    (ledger_line,) = (fault["line_to_add"] for fault in diff()["faults"])
    with (repo / "corrections.csv").open("a") as ledger:
        ledger.write(ledger_line + "\n")
    assert "needs its evidence" in run("diff", "main", "--check")[1]
    edit(repo / "corrections.csv", "WHAT SINGLES OUT THIS EDIT", "The series.")
    assert run("diff", "main", "--check")[0] == 0
    edit(repo / "corrections.csv", "1602.0,1600.4", "1602.1,1600.5")
    status, output = run("diff", "main", "--check")
    assert status == 1 and "starts from '1602.1'" in output and "holds '1600.4'" in output


def test_a_released_ledger_line_cannot_be_rewritten(repo, edit, run, set_version):
    edit(repo / "corrections.csv", ",1443.8,1543.8,", ",1443.9,1543.8,")
    set_version(repo, PATCH)
    status, output = run("diff", "main", "--check")
    assert status == 1 and "removed or rewritten" in output


def test_a_coefficient_shows_its_effect_on_the_speed(repo, edit, diff):
    edit(repo / TERMS, "-3.57641", "-3.47641")
    change, effect = diff()["changes"]
    assert change["speed_change_m_s"] == pytest.approx(0.1 * 58)
    assert (effect["kind"], effect["liquid"]) == ("recommended", "ethanol")


def test_lost_digits_are_apart_and_notation_is_no_change(repo, edit, diff):
    edit(repo / SEA, "1602.0", "1602")
    edit(repo / TERMS, "1.26504e-3", "1.27E-03")
    edit(repo / TERMS, "2.38718e-3", "0.00238718")
    assert [change["kind"] for change in diff()["changes"]][:2] == ["digits_lost"] * 2


def test_structural_changes_need_larger_steps(repo, edit, run, diff, set_version):
    with (repo / SEA).open("a") as table:
        table.write("g26-31,sea_water,3.7,20,950,absolute,1678.3,wilson_1960\n")
    edit(repo / "npl/source.toml", "Ranges and accuracies", "Ranges")
    assert ({c["kind"] for c in diff()["changes"]}, diff()["required_step"]) == (
        {"row_added", "metadata"},
        "minor",
    )
    assert run("diff", "main", "--check")[0] == 0
    set_version(repo, PATCH)
    assert "too low for a minor change" in run("diff", "main", "--check")[1]
    edit(repo / "dataset.toml", PATCH, MINOR)
    assert run("diff", "main", "--check")[0] == 0
    edit(repo / SEA, "pressure_kgf_cm2", "pressure_bar")
    edit(repo / "oakley/oakley_2.csv", "o2-02", "o2-03")
    edit(repo / "oakley/oakley_3.csv", ",note,", ",remark,")
    edit(repo / "npl/source.toml", "tables.npl_equations", "tables.npl_ranges")
    (repo / "npl/npl_equations.csv").rename(repo / "npl/npl_ranges.csv")
    kinds = {
        f"{thing}_{how}" for thing in ("row", "column", "table") for how in ("added", "removed")
    }
    assert {change["kind"] for change in diff()["changes"]} == kinds | {"unit"}
    assert "too low for a major change" in run("diff", "main", "--check")[1]


def test_text_from_data_stays_text_in_markdown(repo, edit, run):
    hostile = "<img src=x> | [a](b) **c** `d` ```` &amp; _e_"
    edit(repo / "liquids.csv", "quicksilver", hostile)
    edit(repo / "oakley/oakley_3.csv", "Both exponents", hostile)
    report = run("diff", "main", "--format", "markdown")[1]
    html = MarkdownIt("commonmark").enable("table").render(report)
    assert not re.search("<(img|a|strong|em)\\b", html)
    assert "<td>&lt;img src=x&gt; | [a](b) **c** `d` ```` &amp;amp; _e_</td>" in html
    assert MarkdownIt().render(markdown.bullet("1. x")).count("<li>") == 1


def test_unknown_ref_shallow_clone_and_no_git(repo, run, tmp_path, monkeypatch):
    def refusal(*arguments):
        status, output = run("diff", *arguments)
        assert status == 2
        return output

    assert "no such ref" in refusal("nope")
    assert "no such ref" in refusal("--", "--output=x")
    git("commit", "--allow-empty", "-m", "second")
    git("clone", "--depth", "1", repo.parent.as_uri(), str(tmp_path / "shallow"))
    monkeypatch.chdir(tmp_path / "shallow")
    assert "--unshallow" in refusal("HEAD~1")
    monkeypatch.chdir(tmp_path)
    assert "not a git repository" in refusal("main", repo)
    monkeypatch.setenv("PATH", "")
    assert "git is not installed" in refusal("main", repo)
    assert run("diff", repo, repo.parent)[0] == 0


def test_the_walkthrough_in_the_contributing_page(repo, root, edit, run):
    edit(repo / "greenspan/greenspan_3e_21.csv", "1456.3", "1450.3")
    ledger = repo / "corrections.csv"
    ledger.write_text(re.sub(r"greenspan_3e_21,.*\n", "", ledger.read_text()))
    git("commit", "-qam", "as read")
    page = (root / "CONTRIBUTING.md").read_text(encoding="utf-8")
    command = re.search(r"scripts/run (correct (?:.*\\\n)*.*)", page)[1].replace("\\\n", "")
    assert run(*shlex.split(command), "--data", repo)[0] == 0
    status, output = run("diff", "main", "--check")
    assert status == 0
    assert re.search(r"```text\n(Changed values:.*?)```", page, re.DOTALL)[1] in output


def test_a_ledger_without_its_columns_is_named_on_either_side(data, frozen, edit, run):
    edit(data / "corrections.csv", ",original,", ",was,")
    for sides in ((data, frozen), (frozen, data)):
        status, output = run("diff", *sides)
        assert status == 1 and "column original: the column is missing" in output


def test_a_branch_that_is_behind_is_compared_with_the_merge_base(repo, edit, run):
    git("branch", "behind")
    edit(repo / SEA, "1602.0", "1600.4")
    commit()
    git("switch", "behind")
    for sides in (["main"], ["main", "behind"]):
        status, output = run("diff", *sides, "--check")
        assert status == 0 and "No changes" in output and "merge base" in output
    assert "1602.0" in run("diff", "main", "behind")[1]


def test_a_branch_named_data_is_not_the_folder(repo, edit, run):
    edit(repo / SEA, "1602.0", "1600.4")
    status, output = run("diff", "data", "--check")
    assert status == 2 and "working tree itself" in output
    git("branch", "data")
    assert run("diff", "data", "--check")[0] == 1


def test_the_project_may_be_a_subfolder_of_its_repository(data, edit, run, tmp_path, monkeypatch):
    start_repository(tmp_path, monkeypatch)
    edit(data / SEA, "1602.0", "1600.4")
    for place in (tmp_path, data.parent, data / "npl"):
        monkeypatch.chdir(place)
        assert "1600.4" in run("diff", "main")[1]


def test_a_failing_check_fails_though_its_pipe_is_closed(repo, edit):
    edit(repo / SEA, "1602.0", "1600.4")
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "liquid_acoustics", "diff", "main", "--check"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")
