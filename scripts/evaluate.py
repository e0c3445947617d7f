"""Evaluate the papers of NIST's ThermoML archive, and write the results into data/evaluated/."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import thermoml_source
from evaluation import Evaluation, by_paper, evaluate, without_copies
from long_tables import long_row, save, with_row_ids

from liquid_acoustics.dataset.core import Dataset, Record, open_dataset
from liquid_acoustics.dataset.evaluation import PAPERS_TABLE, VALUES_TABLE
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.errors import InputError
from liquid_acoustics.fits.observations import Observation
from liquid_acoustics.intake.compounds import liquid_row
from liquid_acoustics.physics.measurement import DENSITY, SPEED
from liquid_acoustics.storage.csv_text import TextRow

REFERENCE = "frenkel_2006"
Found = dict[tuple[str, str], list[Observation]]


def by_liquid(dataset: Dataset, found: Found) -> tuple[Dataset, Found]:
    """The dataset with every liquid that has two papers on its speed, and their values by id.

    Water is left out, since its reference equations are better than these papers.
    """
    rows = list(dataset.folder.text("liquids").rows)

    def held(key: str) -> TextRow | None:
        return next(
            (row for row in rows if key in (row["inchikey"], *row["synonyms"].split("|"))), None
        )

    speeds = {
        key: len(by_paper(without_copies(own))) for (key, q), own in found.items() if q == SPEED
    }
    for key in sorted(speeds, key=lambda key: (-speeds[key], key)):
        if speeds[key] > 1 and not held(key):
            try:
                rows.append(liquid_row(key, rows))
            except InputError as error:
                print(f"Left out: {error}")
    merged: Found = {}
    for (key, quantity), own in found.items():
        if (row := held(key)) and row["family"] != "water" and row["liquefied_gas"] == "no":
            merged.setdefault((row["liquid_id"], quantity), []).extend(own)
    return dataset.with_rows("liquids", rows), merged


def evaluations(dataset: Dataset, found: Found) -> Iterator[tuple[Record, str, Evaluation]]:
    for liquid_id, liquid in sorted(liquids_by_id(dataset).items()):
        speed = evaluate(dataset, liquid, SPEED, found.get((liquid_id, SPEED), []))
        level = speed.nodes[0].value if speed.nodes else None
        yield liquid, SPEED, speed
        yield (
            liquid,
            DENSITY,
            evaluate(dataset, liquid, DENSITY, found.get((liquid_id, DENSITY), []), level),
        )


def evaluated_files(before: Dataset, path: Path) -> tuple[Dataset, list[TextRow], list[TextRow]]:
    dataset, found = by_liquid(before, thermoml_source.observations(before, path))
    results = list(evaluations(dataset, found))
    # A liquid with a refuted speed is listed, so that its page can say why it has no value.
    kept = liquids_by_id(before).keys() | {
        liquid["liquid_id"]
        for liquid, quantity, result in results
        if quantity == SPEED
        and (result.nodes or any(v[1] == "refuted" for v in result.papers.values()))
    }
    values, papers = [], []
    for liquid, quantity, result in results:
        if (liquid_id := liquid["liquid_id"]) not in kept:
            continue
        for node in result.nodes:
            row = long_row(liquid_id, quantity, *node[:3], "evaluated", REFERENCE, digits=2)
            values.append(
                row | {"uncertainty": f"{node.uncertainty:.2f}", "papers": str(result.agreeing)}
            )
        for doi, (off, verdict, note) in result.papers.items():
            if result.nodes or verdict == "refuted":
                about = {"liquid_id": liquid_id, "property": quantity, "doi": doi}
                outcome = {
                    "deviation_percent": f"{off:z.2f}" * bool(result.nodes),
                    "verdict": verdict,
                    "note": note,
                }
                papers.append(about | outcome | {"reference_id": REFERENCE})
    liquids = [row for row in dataset.folder.text("liquids").rows if row["liquid_id"] in kept]
    return before.with_rows("liquids", liquids), values, papers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = "ThermoML files as a folder or archive, or a folder with speeds.csv and densities.csv"
    parser.add_argument("source", type=Path, help=about)
    parser.add_argument("--data", type=Path, help="another data folder")
    arguments = parser.parse_args()
    dataset, values, papers = evaluated_files(open_dataset(arguments.data), arguments.source)
    tables = {
        VALUES_TABLE: with_row_ids(dataset, VALUES_TABLE, "ev", values),
        PAPERS_TABLE: with_row_ids(dataset, PAPERS_TABLE, "evp", papers),
    }
    save(dataset, tables, "liquids")
    print(f"{len(values)} values of {len({row['liquid_id'] for row in values})} liquids.")


if __name__ == "__main__":
    main()
