"""Commands that are killed, that fail to write, or that run at the same time."""

import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import liquid_acoustics as la
from liquid_acoustics.storage.atomic import JOURNAL, recover, write_files

FIRST = ["correct", "invented_1", "a-04", "speed_m_s", "--value", "1220.0", "--evidence", "A."]
SECOND = ["correct", "invented_2", "b-04", "speed_m_s", "--value", "1242.0", "--evidence", "B."]
KILLER = """
import itertools, os, sys
calls, replace = itertools.count(1), os.replace
def replace_or_die(*paths, **options):
    if next(calls) == int(sys.argv[1]):
        os.kill(os.getpid(), int(sys.argv[2]))
    replace(*paths, **options)
os.replace = replace_or_die
"""
COMMAND = "from liquid_acoustics.cli import main; sys.exit(main(sys.argv[3:]))"
WRITE = """
from pathlib import Path
from liquid_acoustics.storage.atomic import write_files
folder = Path(sys.argv[3])
contents = {"a": b"new", "new/b": b"new", "c": None, "d": b"new"}
write_files({folder / name: content for name, content in contents.items()}, folder)
"""


def killed(at_rename, how, code, *arguments):
    command = [sys.executable, "-c", KILLER + code, str(at_rename), str(int(how)), *arguments]
    assert subprocess.run(command, capture_output=True).returncode in (-how, 128 + how)


@pytest.mark.parametrize("at_rename", [1, 2, 3, 4])
def test_a_write_killed_at_any_step_is_undone(at_rename, tmp_path, snapshot):
    for name in "acd":
        (tmp_path / name).write_text("old")
    before = snapshot(tmp_path)
    killed(at_rename, signal.SIGKILL, WRITE, tmp_path)
    recover(tmp_path)
    assert snapshot(tmp_path) == before and not (tmp_path / "new").exists()


def test_an_undo_spares_a_file_that_was_edited_since(tmp_path):
    (tmp_path / "a").write_text("old")
    killed(3, signal.SIGKILL, WRITE, tmp_path)
    (tmp_path / "a").write_text("mine")
    recover(tmp_path)
    assert (tmp_path / "a").read_text() == "mine"


def test_a_journal_reaches_nothing_outside_its_folder(tmp_path):
    journal = tmp_path / "data" / JOURNAL
    journal.mkdir(parents=True)
    (journal / "0.old").write_text("planted")
    (journal / "plan.json").write_text(json.dumps({"../outside": ""}))
    recover(journal.parent)
    assert not (tmp_path / "outside").exists() and not journal.exists()


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_after_a_killed_correction_the_next_command_finds_the_old_state(how, small, run, snapshot):
    before = snapshot(small.parent)
    killed(3, how, COMMAND, *FIRST, "--data", small)
    assert (snapshot(small.parent) == before) == (how == signal.SIGTERM)
    assert run("validate", "--data", small)[0] == 0 and snapshot(small.parent) == before
    assert run(*FIRST, "--data", small)[0] == 0


@pytest.mark.parametrize("exists", [False, True])
def test_a_killed_export_leaves_nothing_in_the_way(exists, small, run, tmp_path):
    out = tmp_path / "out"
    if exists:
        out.mkdir()
    export = ["export", "-o", out, "--format", "csv", "--data", small]
    killed(5 if exists else 1, signal.SIGKILL, COMMAND, *export)
    assert out.exists() == exists
    assert run(*export)[0] == 0 and len(la.read_export(out / "invented_2.csv")) == 8
    assert not list(tmp_path.rglob(f"{JOURNAL}*"))


def test_a_failed_write_restores_every_file(tmp_path, monkeypatch, snapshot):
    (tmp_path / "a").write_text("old")
    before, replace = snapshot(tmp_path), Path.replace

    def fail_on_last(path, target):
        if target.name == "c":
            raise OSError("disk full")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", fail_on_last)
    with pytest.raises(OSError, match="disk full"):
        write_files({tmp_path / name: b"new" for name in ("a", "new/b", "c")}, tmp_path)
    assert snapshot(tmp_path) == before and not (tmp_path / "new").exists()


def test_two_corrections_at_once_both_reach_the_ledger_and_show_progress(small, run):
    reader, terminal = pty.openpty()
    start = [sys.executable, "-m", "liquid_acoustics"]
    runs = [
        subprocess.Popen([*start, *c, "--data", small], stderr=terminal) for c in (FIRST, SECOND)
    ]
    assert [process.wait() for process in runs] == [0, 0]
    os.close(terminal)
    assert b"Correcting..." in os.read(reader, 4096)
    os.close(reader)
    assert (small / "corrections.csv").read_text().count("unreleased") == 2
    assert run("validate", "--data", small)[0] == 0
