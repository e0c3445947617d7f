"""Commands that are killed, that fail to write, or that run at the same time."""

import errno
import itertools
import json
import os
import pty
import signal
import sys
import tempfile
import time
from pathlib import Path

import pytest
from reviewing import FIRST, SECOND

import liquid_acoustics as la
from liquid_acoustics.cli import main
from liquid_acoustics.dataset.core import Dataset
from liquid_acoustics.storage.atomic import JOURNAL, recover, write_files

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


def started(work):
    """The id of a new process. A fork has everything imported already, which saves seconds."""
    if not (process := os.fork()):
        status = 70
        try:
            status = work() or 0
        except SystemExit as exit:
            status = exit.code
        finally:
            os._exit(status)
    return process


def status_of(process):
    return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])


def signalled(at_rename, how, work):
    def until_signal():
        calls, replace = itertools.count(1), os.replace

        def signal_first(*paths, **options):
            if next(calls) == at_rename:
                os.kill(os.getpid(), how)
            replace(*paths, **options)

        os.replace = signal_first
        return work()

    return started(until_signal)


def killed(at_rename, how, work):
    assert status_of(signalled(at_rename, how, work)) in (-how, 128 + how)


def command(*arguments):
    return lambda: main(list(map(str, arguments)))


def write(folder):
    contents = {"a": b"new", "new/b": b"new", "c": None, "d": b"new"}
    write_files({folder / name: content for name, content in contents.items()}, folder)


@pytest.mark.parametrize("at_rename", [1, 2, 3, 4])
def test_a_write_killed_at_any_step_is_undone(at_rename, tmp_path, snapshot):
    for name in "acd":
        (tmp_path / name).write_text("old")
    before = snapshot(tmp_path)
    killed(at_rename, signal.SIGKILL, lambda: write(tmp_path))
    recover(tmp_path)
    assert snapshot(tmp_path) == before and not (tmp_path / "new").exists()


def test_an_undo_spares_a_file_that_was_edited_since(tmp_path):
    (tmp_path / "a").write_text("old")
    killed(3, signal.SIGKILL, lambda: write(tmp_path))
    (tmp_path / "a").write_text("mine")
    recover(tmp_path)
    assert (tmp_path / "a").read_text() == "mine"


def test_a_missing_backup_never_deletes_a_file(tmp_path):
    (tmp_path / "a").write_text("old")
    killed(3, signal.SIGKILL, lambda: write(tmp_path))
    (tmp_path / JOURNAL / "0.old").unlink()
    recover(tmp_path)
    assert (tmp_path / "a").read_text() == "new"


@pytest.mark.parametrize("folders_lock", [True, False])
def test_a_reader_with_another_temporary_folder_waits_for_a_write(
    folders_lock, small, tmp_path, monkeypatch
):
    if not folders_lock:
        os_open = os.open

        def as_on_windows(path, *rest, **options):
            if path == small:
                raise PermissionError
            return os_open(path, *rest, **options)

        monkeypatch.setattr(os, "open", as_on_windows)

    def read():
        os.environ["TMPDIR"] = tempfile.tempdir = str(tmp_path)
        return int(la.load("invented_1", data=small)["speed_m_s"][3] != 1220.0)

    writer = signalled(3, signal.SIGSTOP, command(*FIRST, "--data", small))
    os.waitpid(writer, os.WUNTRACED)
    reader = started(read)
    time.sleep(0.3)
    os.kill(writer, signal.SIGCONT)
    assert (status_of(writer), status_of(reader)) == (0, 0)
    assert len(list(small.glob("changes/*.json"))) == 1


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
    killed(3, how, command(*FIRST, "--data", small))
    assert (snapshot(small.parent) == before) == (how == signal.SIGTERM)
    assert run("validate", "--data", small)[0] == 0 and snapshot(small.parent) == before
    assert run(*FIRST, "--data", small)[0] == 0


@pytest.mark.parametrize("exists", [False, True])
def test_a_killed_export_leaves_nothing_in_the_way(exists, small, run, tmp_path):
    out = tmp_path / "out"
    if exists:
        out.mkdir()
    export = ["export", "-o", out, "--format", "csv", "--data", small]
    killed(5 if exists else 1, signal.SIGKILL, command(*export))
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


def test_a_full_disk_is_no_wrong_call_and_names_the_file(small, run, snapshot, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = snapshot(small.parent)
    monkeypatch.setattr(os, "fsync", full)
    status, output = run(*FIRST, "--data", small)
    assert status == 1 and f"{small}/invented/invented_1.csv: No space left" in output
    status, output = run("export", "invented_1", "-o", small.parent / "out", "--data", small)
    assert status == 1 and "out/invented_1.parquet: No space left" in output
    assert snapshot(small.parent) == before


def test_two_corrections_at_once_both_reach_the_ledger_and_show_progress(small, run):
    reader, terminal = pty.openpty()

    def in_terminal(correction):
        sys.stderr, sync = os.fdopen(terminal, "w"), os.fsync
        # A slow disk, so that the two overlap and there is progress to show.
        os.fsync = lambda handle: time.sleep(0.1) or sync(handle)
        return command(*correction, "--data", small)()

    runs = [started(lambda c=c: in_terminal(c)) for c in (FIRST, SECOND)]
    assert list(map(status_of, runs)) == [0, 0]
    os.close(terminal)
    assert b"Correcting..." in os.read(reader, 4096)
    os.close(reader)
    assert len(Dataset(small).records("corrections")) == 2
    assert run("validate", "--data", small)[0] == 0
