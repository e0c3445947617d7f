"""Bring flags.csv in line with the audit's findings."""

from liquid_acoustics.audit.comparison import Comparison
from liquid_acoustics.audit.run import audit, flag_line, with_fresh_verdicts
from liquid_acoustics.dataset.core import Dataset, cell_of, lines_on, open_dataset


def with_matching_flags(dataset: Dataset, *, add: bool) -> Dataset:
    """Drop or shrink the flags whose findings have. With `add`, also flag new and larger ones.

    Flags change what is trusted, and so what the next round finds.
    """
    while True:
        dataset = with_fresh_verdicts(dataset)
        result, before = audit(dataset), dataset.folder.text("flags").rows
        flags = {(cell_of(flag), flag["check"]): dict(flag) for flag in before}
        for flag in result.gone:
            del flags[cell_of(flag), flag["check"]]
        for flag, finding in result.resized:
            if add or abs(finding.deviation) < abs(flag["size"]):
                flags[cell_of(flag), flag["check"]] |= flag_line(finding) | cell_of(flag)._asdict()
        for finding in sorted(result.unflagged, key=lambda f: abs(f.deviation)):
            if add or _is_flagged_in_package(dataset, finding):
                flags[finding.cells[0], finding.check] = flag_line(finding)
        if list(flags.values()) == before:
            return dataset
        dataset = dataset.with_rows("flags", list(flags.values()))


def _is_flagged_in_package(dataset: Dataset, finding: Comparison) -> bool:
    """An older folder lacks the flags that later audits raised. That must not block its edits."""
    package, cell = open_dataset(), finding.cells[0]
    checks = {flag["check"] for flag in lines_on(package, "flags", [cell])}
    return finding.check in checks and package.cell_text(cell) == dataset.cell_text(cell)
