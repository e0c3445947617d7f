"""Print the share of one-digit changes that the audit catches by physics alone."""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, repeat

from mutation import Trial, trials

from liquid_acoustics.dataset.core import open_dataset
from liquid_acoustics.storage import markdown

TARGET = 0.95
# Seeds 1 and 2 guided the writing of the checks. These took no part in it.
SEEDS = (101, 102, 103)


def summary(label: str, group: list[Trial]) -> tuple[str, int, int, int, str]:
    trusted = [trial for trial in group if not trial.already_suspect]
    caught, count = sum(trial.caught for trial in trusted), max(len(trusted), 1)
    error = 1.96 * math.sqrt(caught * (count - caught) / count**3)
    rate = f"{caught / count:.1%} ± {error:.1%}" if 0 < caught < count else f"{caught / count:.0%}"
    return label, len(group) - len(trusted), len(trusted), caught, rate


def sample(seed: int, count: int) -> list[Trial]:
    return list(islice(trials(open_dataset(), seed), count))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="changes for each seed")
    parser.add_argument("--seed", type=int, nargs="+", default=SEEDS)
    parser.add_argument("--missed", action="store_true", help="list the changes that got through")
    arguments = parser.parse_args()
    dataset = open_dataset()
    with ProcessPoolExecutor() as pool:
        samples = pool.map(sample, arguments.seed, repeat(arguments.count))
        done = [trial for found in samples for trial in found]
    groups: dict[str, list[Trial]] = {info.source: [] for info in dataset.tables.values()}
    for trial in done:
        groups[dataset.tables[trial.cell.table_id].source].append(trial)
    groups["speeds and coefficients"] = [trial for trial in done if not trial.is_condition]
    groups["conditions"] = [trial for trial in done if trial.is_condition]
    rows = [summary(label, group) for label, group in {**groups, "all": done}.items() if group]
    print(markdown.table(("Changes", "Already suspect", "Trusted", "Caught", "Rate"), rows))
    for trial in done if arguments.missed else []:
        if not trial.caught and not trial.already_suspect:
            was = dataset.cell_text(trial.cell)
            print(f"{trial.cell}: {was} -> {trial.text} ({trial.moved_percent:.1f}%)")
    _, _, trusted, caught, _ = rows[-1]
    return 0 if caught >= TARGET * trusted else 1


if __name__ == "__main__":
    raise SystemExit(main())
