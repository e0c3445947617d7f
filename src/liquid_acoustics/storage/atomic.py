"""Write several files, or none of them."""

import contextlib
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path


def write_files(contents: Mapping[Path, bytes]) -> list[Path]:
    """Write the files that differ and return their paths. On any failure, restore them all."""
    before = {path: path.read_bytes() if path.exists() else None for path in contents}
    changed = [path for path in contents if contents[path] != before[path]]
    staged = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp") for path in changed}
    new_folders = {folder for path in changed for folder in path.parents if not folder.exists()}
    replaced: list[Path] = []
    try:
        for path, temporary in staged.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(contents[path])
            if before[path] is not None:
                shutil.copymode(path, temporary)
        for path, temporary in staged.items():
            temporary.replace(path)
            replaced.append(path)
    except BaseException:
        for path in replaced:
            if (content := before[path]) is None:
                path.unlink()
            else:
                path.write_bytes(content)
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()
        for folder in sorted(new_folders, reverse=True):
            with contextlib.suppress(OSError):
                folder.rmdir()
        raise
    return changed
