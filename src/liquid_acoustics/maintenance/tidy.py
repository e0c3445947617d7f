"""Rewrite CSV files in their canonical form."""

from pathlib import Path

from liquid_acoustics.loaders.dataset import Dataset
from liquid_acoustics.loaders.validation import require_valid
from liquid_acoustics.storage.atomic import write_files
from liquid_acoustics.storage.csv_text import csv_text
from liquid_acoustics.storage.folder import in_stable_order


def canonical_files(dataset: Dataset, names: list[str]) -> dict[Path, bytes]:
    """These files with their columns in schema order and their rows in key order."""
    folder = dataset.folder
    return {
        folder.root / folder.file(name): csv_text(
            list(dataset.columns(name)), in_stable_order(name, folder.clean_text(name).rows)
        ).encode()
        for name in names
    }


def fix(dataset: Dataset) -> list[str]:
    """Rewrite every file of a valid folder, and say what changed. An invalid one is untouched."""
    require_valid(dataset)
    names = dataset.folder.csv_names
    files = canonical_files(dataset, names)
    changed, report = write_files(files), []
    for name, path in zip(names, files, strict=True):
        if path in changed:
            text = dataset.folder.text(name)
            dropped = "".join(f"; dropped the title line {title!r}" for title in text.titles)
            report.append(f"Rewrote {text.file}{dropped}")
    return report
