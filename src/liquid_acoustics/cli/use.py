"""Commands for using the data: list, show, describe, speed, cite and export."""

import json
import math
import sys
import warnings
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

import liquid_acoustics as la
from liquid_acoustics.answers.citation_formats import FORMATS
from liquid_acoustics.answers.messages import coverage
from liquid_acoustics.answers.properties import find_selector
from liquid_acoustics.cli.options import Commands, command, data_option
from liquid_acoustics.cli.terminal import grid, table_view
from liquid_acoustics.loaders.dataset import open_dataset
from liquid_acoustics.maintenance import export
from liquid_acoustics.physics.measurement import SPEED

_EXPORT_FORMATS = ("parquet", "csv", "json")


def add_commands(commands: Commands) -> None:
    command(commands, "list", _list, "text", "csv", "json")

    parser = command(commands, "show", _show, "text", "csv", "json")
    parser.add_argument("table", help="a table id, liquids, references, corrections or flags")
    parser.add_argument("--as-read", action="store_true", help="undo the corrections")
    data_option(parser)

    command(commands, "describe", _describe).add_argument("table")

    parser = command(commands, "speed", _speed, "text", "json")
    parser.add_argument("liquid")
    parser.add_argument("-t", "--temperature-c", type=float, metavar="DEGC")
    parser.add_argument("-p", "--pressure-mpa", type=float, metavar="MPA", help="absolute")
    parser.add_argument("-s", "--salinity-g-kg", type=float, metavar="G_KG", help="for sea water")
    parser.add_argument("--model", help="a model id (default: the best for the state)")
    parser.add_argument("--out-of-range", choices=("raise", "extrapolate"), default="raise")
    parser.add_argument("--explain", action="store_true", help="say where the value comes from")

    parser = command(commands, "cite", _cite, *FORMATS)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="also cite its sources")

    parser = command(commands, "export", _export)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="or measurements (default: all)")
    parser.add_argument("-o", "--output", type=Path, required=True, help="a folder, or one file")
    parser.add_argument("--format", choices=_EXPORT_FORMATS, help="default: by suffix, or parquet")
    parser.add_argument("--force", action="store_true", help="overwrite existing files")
    data_option(parser)


def _list(arguments: Namespace) -> int:
    """List the tables."""
    catalog = la.tables()
    if arguments.format == "csv":
        print(catalog.to_csv(index=False, lineterminator="\n"), end="")
    elif arguments.format == "json":
        print(json.dumps(catalog.to_dict("records"), indent=1))
    else:
        shown = ("table_id", "rows", "corrected", "suspect", "title")
        print(grid([[name, *map(str, catalog[name])] for name in shown]))
    return 0


def _show(arguments: Namespace) -> int:
    """Print a table with its units, source, corrections and flags."""
    dataset, corrected = open_dataset(arguments.data), not arguments.as_read
    name = export.resolve_export(dataset, arguments.table)
    if arguments.format == "text" and name in dataset.tables:
        print(table_view(dataset, name, corrected))
        return 0
    if not corrected and name not in dataset.tables:
        raise la.InputError(f"--as-read applies to the sources' tables, not to {name}.")
    table = export.prepare(dataset, name, corrected=corrected)
    if arguments.format == "text":
        print(
            grid([[column, *(row[column] for row in table.rows)] for column in table.frame.columns])
        )
    else:
        print(table.csv() if arguments.format == "csv" else table.json(), end="")
    return 0


def _describe(arguments: Namespace) -> int:
    """Print a table's columns, units, conditions and provenance."""
    print(la.describe(arguments.table))
    return 0


def _speed(arguments: Namespace) -> int:
    """Print the speed of sound in a liquid."""
    liquid, t = arguments.liquid, arguments.temperature_c
    if t is None or math.isnan(t):
        covered = coverage(find_selector(liquid, SPEED, arguments.model).models)
        raise la.InputError("\n  ".join(["Give a temperature with -t. Covered:", *covered]))
    state = (liquid, t, arguments.pressure_mpa, arguments.model, arguments.out_of_range)
    answer = la.explain(*state, salinity_g_kg=arguments.salinity_g_kg)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        la.speed_of_sound(*state, salinity_g_kg=arguments.salinity_g_kg)
    for warning in caught:
        print(f"{warning.category.__name__}: {warning.message}", file=sys.stderr)
    if arguments.format == "json":
        print(json.dumps(asdict(answer), indent=1))
    elif arguments.explain:
        print(answer)
    else:
        status = answer.quality + ", extrapolated" * answer.extrapolated
        print(f"{answer.value:.7g} m/s ({answer.model_id}, {status})")
    return 0


def _cite(arguments: Namespace) -> int:
    """Print the citation of this version."""
    print(la.cite(arguments.tables, arguments.format))
    return 0


def _export(arguments: Namespace) -> int:
    """Write tables and the measurements as Parquet, CSV or JSON."""
    dataset, output = open_dataset(arguments.data), arguments.output
    wanted = [name for name in arguments.tables if name != "all"]
    names = [export.resolve_export(dataset, name) for name in wanted]
    if not names or wanted != arguments.tables:
        names = export.exportable_names(dataset)
    suffix = output.suffix.lower().removeprefix(".")
    is_file = suffix in _EXPORT_FORMATS and not output.is_dir()
    if not is_file and not output.is_dir() and (suffix.isalpha() or output.name == "-"):
        raise la.InputError(
            f"Cannot write {output}. Name a folder, or a .parquet, .csv or .json file; "
            "show writes to a pipe."
        )
    format = arguments.format or (suffix if is_file else _EXPORT_FORMATS[0])
    if is_file and (len(names) > 1 or format != suffix):
        raise la.InputError(
            f"{output} names one {suffix} file. Name a folder, or one table as {suffix}."
        )
    targets = {name: output if is_file else output / f"{name}.{format}" for name in names}
    written = export.write_exports(dataset, targets, format, overwrite=arguments.force)
    print(f"Wrote {written[0]}" + f" and {len(written) - 1} more" * (len(written) > 1))
    return 0
