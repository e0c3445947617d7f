"""The command line. Exit 0 when fine, 1 on findings or damaged data, 2 on a wrong call."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence

from liquid_acoustics import __version__
from liquid_acoustics.cli import maintain, use
from liquid_acoustics.errors import DataError, LiquidAcousticsError


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="liquid-acoustics", description="Speed and attenuation of sound in liquids."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    use.add_commands(commands)
    maintain.add_commands(commands)
    arguments = parser.parse_args(_with_negatives_attached(sys.argv[1:] if argv is None else argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except DataError as error:
        count = len(error.problems)
        print(f"{error}\n{count} problem{'s' * (count > 1)}. No file was changed.", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader has all it wants; keep the flush at exit from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (LiquidAcousticsError, OSError) as error:
        print(f"liquid-acoustics: {error}", file=sys.stderr)
        return 2
    return status


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse takes -1e-3 for an option unless it is joined to its own with "="."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"-\w|--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
