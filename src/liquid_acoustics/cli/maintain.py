"""Commands for maintaining the data: validate, audit, diff, correct and generate.

Those that need the audit extra import it when they run.
"""

import os
import tempfile
from argparse import Namespace
from pathlib import Path

from liquid_acoustics.cli.options import Commands, command, data_option
from liquid_acoustics.errors import DataError, InputError
from liquid_acoustics.loaders.dataset import Dataset, open_dataset
from liquid_acoustics.loaders.names import resolve_table
from liquid_acoustics.loaders.validation import require_valid
from liquid_acoustics.maintenance import tidy
from liquid_acoustics.maintenance.diff.report import Diff
from liquid_acoustics.maintenance.diff.sources import open_side
from liquid_acoustics.storage.atomic import write_files
from liquid_acoustics.storage.cells import Cell


def add_commands(commands: Commands) -> None:
    parser = command(commands, "validate", _validate)
    parser.add_argument("--fix", action="store_true", help="rewrite the files in canonical form")
    data_option(parser)

    data_option(command(commands, "audit", _audit))

    parser = command(commands, "diff", _diff, "text", "markdown", "json")
    parser.add_argument("old", help="a git ref or a data folder")
    parser.add_argument("new", nargs="?", help="the same (default: the working tree)")
    parser.add_argument("--check", action="store_true", help="exit 1 if a rule is broken")

    parser = command(commands, "correct", _correct)
    for name in ("table", "row_id", "column"):
        parser.add_argument(name)
    parser.add_argument("--value", required=True, help="with its significant digits")
    parser.add_argument("--evidence", required=True, help="what singles out this edit")
    parser.add_argument("--evidence-kind", choices=("internal", "external"), default="internal")
    parser.add_argument("--source-text", help="the characters of the OCR text (default: the cell)")
    parser.add_argument("--version", help="the version that brings it (default: the next patch)")
    data_option(parser)

    parser = command(commands, "generate", _generate)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 if stale")
    data_option(parser)


def _editable(arguments: Namespace) -> Dataset:
    dataset = open_dataset(arguments.data and arguments.data.resolve())
    if arguments.data is None and (dataset.folder.root.parent / "__init__.py").exists():
        raise InputError(
            "This would edit the installed package. Name a clone's folder with --data."
        )
    return dataset


def _validate(arguments: Namespace) -> int:
    """Check every file against its schema, and the keys between files."""
    try:
        dataset = _editable(arguments) if arguments.fix else open_dataset(arguments.data)
        if arguments.fix:
            for line in tidy.fix(dataset):
                print(line)
        else:
            require_valid(dataset)
    except DataError as error:
        print(f"{error}\nProblems: {len(error.problems)}. No file was changed.")
        return 1
    rows = sum(len(dataset.records(table_id)) for table_id in dataset.tables)
    print(
        f"Valid: {len(dataset.tables)} tables, {rows} rows, version {dataset.metadata.version}, "
        f"fingerprint {dataset.folder.fingerprint[:12]}."
    )
    return 0


def _audit(arguments: Namespace) -> int:
    """Check the values against each other, CoolProp and TEOS-10."""
    dataset = open_dataset(arguments.data)
    from liquid_acoustics.maintenance.audit.run import audit

    # A cell that contradicts the ledger can still be audited, and the finding is the better clue.
    require_valid(dataset, ledger=False)
    result = audit(dataset)
    faults = list(result.faults())
    summary = f"{result.compared} comparisons, {result.flagged} flagged findings"
    print("\n".join([*faults, f"{summary}, {len(faults)} to resolve."]))
    return 1 if faults else 0


def _diff(arguments: Namespace) -> int:
    """Compare two versions of the data, row by row."""
    with tempfile.TemporaryDirectory() as scratch:
        old = open_side(arguments.old, Path(scratch, "old"))
        diff = Diff.between(old, open_side(arguments.new, Path(scratch, "new")))
    print(
        {"text": diff.text, "markdown": diff.markdown, "json": diff.json}[arguments.format](),
        end="",
    )
    return 1 if arguments.check and diff.faults else 0


def _correct(arguments: Namespace) -> int:
    """Correct one cell, add its ledger line and refresh the generated files, or do nothing."""
    dataset = _editable(arguments)
    from liquid_acoustics.maintenance.correct import Correction, correct

    correction = Correction(
        Cell(resolve_table(dataset, arguments.table), arguments.row_id, arguments.column),
        arguments.value,
        arguments.evidence,
        arguments.evidence_kind,
        arguments.source_text,
        arguments.version,
    )
    for path in correct(dataset, correction):
        print(f"Wrote {os.path.relpath(path)}")
    return 0


def _generate(arguments: Namespace) -> int:
    """Refresh the audit results, schemas, data package, citation file and generated docs."""
    dataset = _editable(arguments)
    from liquid_acoustics.maintenance.generate import generated_files, is_project

    files = generated_files(dataset, is_project(dataset.folder.root))
    stale = [path for path in files if not path.exists() or path.read_bytes() != files[path]]
    if not arguments.check:
        write_files(files)
    for path in stale:
        print(f"{'Stale:' if arguments.check else 'Wrote'} {os.path.relpath(path)}")
    return 1 if stale and arguments.check else 0
