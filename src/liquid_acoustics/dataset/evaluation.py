"""The papers behind our evaluated values, which are known by their DOI alone."""

from liquid_acoustics.dataset.core import Dataset, Record

VALUES_TABLE, PAPERS_TABLE = "evaluated_values", "evaluated_papers"


def evaluated_papers(dataset: Dataset, liquid_id: str, quantity: str) -> list[Record]:
    return [row for row in dataset.rows_of(PAPERS_TABLE, liquid_id) if row["property"] == quantity]
