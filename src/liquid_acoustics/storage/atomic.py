"""Write several files or none of them, one writer at a time, even if the process is killed.

A journal in the folder holds each file's old and new content until all are in place. The lock is
on the folder itself, so every process shares it. Whoever gets the lock and finds a journal knows
that its writer died, and undoes the write.
"""

import contextlib
import hashlib
import json
import os
import shutil
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

from liquid_acoustics.errors import DataError, Problem
from liquid_acoustics.imports import FIRST_USE
from liquid_acoustics.storage.metadata import is_project

JOURNAL = ".liquid-acoustics-write"
_PLAN = "plan.json"
_held: set[tuple[int, Path]] = set()

Contents = Mapping[Path, bytes | None]
"""None removes a file."""


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder against other writers. The system frees the lock of a process that dies."""
    holder = (threading.get_ident(), folder.resolve())
    with contextlib.ExitStack() as stack:
        if not folder.exists():
            stack.enter_context(locked(folder.resolve().parent))
        if folder.is_dir() and holder not in _held:
            _lock(folder, stack)
            _held.add(holder)
            stack.callback(_held.remove, holder)
            _undo(folder)
        yield


def _lock(folder: Path, stack: contextlib.ExitStack) -> None:
    try:
        import fcntl

        stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
        fcntl.flock(handle, fcntl.LOCK_EX)
    except (ImportError, OSError):
        # Windows and some network drives cannot lock a folder, only a file in it.
        with FIRST_USE:
            from filelock import FileLock

        stack.enter_context(FileLock(folder / f"{JOURNAL}.lock", mode=0o666))


def recover(folder: Path) -> None:
    """Wait for a write that is under way, or undo one that was interrupted."""
    if (folder / JOURNAL).exists():
        with locked(folder):
            pass


def write_files(contents: Contents, folder: Path) -> list[Path]:
    """Write the files that differ and return their paths. They lie in or beside `folder`."""
    with locked(folder):
        changed = [path for path in contents if contents[path] != _content(path)]
        if changed and not folder.exists():
            _write_new_folder(contents, folder)
        elif changed:
            try:
                _write_journalled({path: contents[path] for path in changed}, folder)
            finally:
                _undo(folder)
    return changed


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Say which file could not be written: a full disk's error names none."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _store(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _write_new_folder(contents: Contents, folder: Path) -> None:
    """A new folder appears whole, by one rename."""
    staging = folder.with_name(f"{JOURNAL}-{folder.name}")
    shutil.rmtree(staging, ignore_errors=True)
    try:
        for path, content in contents.items():
            with naming(path):
                _store(staging / path.relative_to(folder), content or b"")
        staging.replace(folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _write_journalled(contents: Contents, folder: Path) -> None:
    journal = folder / JOURNAL
    for index, (path, content) in enumerate(contents.items()):
        with naming(path):
            old = _content(path)
            _store(journal / f"{index}.new", content or b"")
            _store(journal / f"{index}.{'absent' if old is None else 'old'}", old or b"")
            for copy in journal.glob(f"{index}.*") if old is not None else ():
                shutil.copymode(path, copy)
    plan = {os.path.relpath(path, folder): _hash(content) for path, content in contents.items()}
    with naming(folder):
        _store(journal / "plan.new", json.dumps(plan).encode())
        (journal / "plan.new").replace(journal / _PLAN)
    for index, (path, content) in enumerate(contents.items()):
        with naming(path):
            _remove(path) if content is None else _move(journal / f"{index}.new", path)
    (journal / _PLAN).unlink()


def _hash(content: bytes | None) -> str:
    return "" if content is None else hashlib.sha256(content).hexdigest()


def _move(source: Path, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    source.replace(path)


def _remove(path: Path) -> None:
    path.unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        path.parent.rmdir()


def _undo(folder: Path) -> None:
    journal = folder / JOURNAL
    if (journal / _PLAN).exists():
        for index, (name, written) in enumerate(_read_plan(journal).items()):
            path = Path(os.path.normpath(folder.absolute() / name))
            # A file that holds something else was not reached, or has been edited since.
            if not _is_near(path, folder) or _hash(_content(path)) not in (written, ""):
                continue
            if (journal / f"{index}.old").exists():
                _move(journal / f"{index}.old", path)
            elif (journal / f"{index}.absent").exists():
                _remove(path)
        (journal / _PLAN).unlink()
    shutil.rmtree(journal, ignore_errors=True)


def _read_plan(journal: Path) -> dict[str, str]:
    try:
        return dict(json.loads((journal / _PLAN).read_bytes()))
    except (ValueError, TypeError):
        message = "the record of an interrupted write is damaged; check the files, then delete it"
        raise DataError([Problem(str(journal), message)]) from None


def _is_near(path: Path, folder: Path) -> bool:
    """A journal may come with a copied folder, so it reaches only the project around that."""
    base = folder.resolve().parent if is_project(folder.resolve()) else folder.resolve()
    place = path.parent.resolve()
    return place.is_relative_to(base) and ".git" not in place.relative_to(base).parts
