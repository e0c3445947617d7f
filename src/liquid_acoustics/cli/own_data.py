"""The command that compares a user's measurements with the recommended values."""

import io
import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

import liquid_acoustics as la
from liquid_acoustics.cli.terminal import grid, progress, wrapped
from liquid_acoustics.comparing.table import compared
from liquid_acoustics.dataset.core import open_dataset
from liquid_acoustics.dataset.report import Sections
from liquid_acoustics.errors import InputError
from liquid_acoustics.intake.readings import Report
from liquid_acoustics.loaders.exports import defused, plain_records
from liquid_acoustics.storage.atomic import write_files

_PICTURES = ("png", "svg", "pdf")
_COLUMNS = {
    "temperature_c": ("t/°C", ".6g"),
    "pressure_mpa": ("p/MPa", ".5g"),
    "value": ("value", ".7g"),
    "uncertainty": ("±", ".2g"),
    "recommended": ("recommended", ".6g"),
    "recommended_uncertainty": ("±", ".2g"),
    "deviation_percent": ("deviation/%", "+.2f"),
}


def compare_command(arguments: Namespace) -> int:
    if (plot := arguments.plot) and plot.suffix.lower()[1:] not in _PICTURES:
        raise InputError(f"Cannot write {plot}. End its name with .png, .svg or .pdf.")
    if plot and plot.exists() and not arguments.force:
        raise InputError(f"{plot} exists. Choose another name, or give --force.")
    with progress("Comparing") as tell:
        frame = compared(open_dataset(), arguments.file, arguments.liquid, report := Report(), tell)
    if str(report):
        print(f"Note: {report}", file=sys.stderr)
    if frame.empty:
        raise InputError(f"{arguments.file} has no value to compare.")
    if plot:
        _save_plot(frame, plot)
    if arguments.format == "csv":
        safe = frame.map(lambda cell: defused(cell) if isinstance(cell, str) else cell)
        print(safe.to_csv(index=False, lineterminator="\n"), end="")
    elif arguments.format == "json":
        print(json.dumps(plain_records(frame), indent=1, ensure_ascii=False))
    else:
        print(_text(frame) if arguments.format == "text" else la.cite(frame, arguments.format))
    return 0 if frame["agrees"].all() else 1


def _save_plot(frame: pd.DataFrame, path: Path) -> None:
    figure: Any = la.plot_comparison(frame).figure
    figure.savefig(picture := io.BytesIO(), format=path.suffix.lower()[1:], dpi=150)
    write_files({path.resolve(): picture.getvalue()}, path.resolve().parent)


def _text(frame: pd.DataFrame) -> str:
    """A table for each liquid and quantity. Each note is written once, and its rows point to it."""
    notes = {note: str(i) for i, note in enumerate(dict.fromkeys(filter(None, frame["note"])), 1)}
    blocks = []
    for (liquid, quantity, unit), rows in frame.groupby(["liquid", "quantity", "unit"], sort=False):
        columns = [
            [title, *("" if pd.isna(number) else format(number, form) for number in rows[name])]
            for name, (title, form) in _COLUMNS.items()
            if rows[name].notna().any()
        ]
        verdicts = (
            "-" if pd.isna(agrees) else "yes" if agrees else "NO" for agrees in rows["agrees"]
        )
        columns += [["agrees", *verdicts], ["note", *(notes.get(n, "") for n in rows["note"])]]
        blocks.append(f"{liquid}: {str(quantity).replace('_', ' ')} in {unit}\n{grid(columns)}")
    judged = frame["agrees"].dropna()
    summary = f"{judged.sum()} of {len(judged)} values agree within the 95% intervals."
    summary += f" {len(frame) - len(judged)} more could not be judged." * (len(frame) > len(judged))
    sections: Sections = {
        "Notes": [f"{number}. {note}" for note, number in notes.items()],
        "Cite": _citations(frame),
    }
    return "\n\n".join([*blocks, summary, "\n".join(wrapped(sections))])


def _citations(frame: pd.DataFrame) -> list[str]:
    """The many papers that are known by their DOI alone are only counted."""
    lines = la.cite(frame, "text").splitlines()
    named = [line for line in lines if not line.startswith("doi:")]
    more = len(lines) - len(named)
    return named + [f"And {more} papers that we evaluated; --format bibtex has them."] * bool(more)
