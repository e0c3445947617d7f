"""Load one table by its id. Apart from `api`, so that it starts without pandera."""

import os

import pandas as pd

from liquid_acoustics.loaders.certified import CertifiedDataset
from liquid_acoustics.loaders.dataset import Dataset, open_dataset
from liquid_acoustics.loaders.frames import table_frame
from liquid_acoustics.loaders.names import resolve_table


def load(
    table_id: str, corrected: bool = True, *, data: str | os.PathLike[str] | None = None
) -> pd.DataFrame:
    """A validated table, with its units and provenance in `attrs`. The frame is yours to change.

    `corrected=False` puts back the values as read. Those rows are `suspect`, and may break
    the schema's physical ranges. `data` names a data folder other than the package's own.

    >>> la.load("3e-21").attrs["units"]["speed_m_s"]
    'm/s'
    """
    dataset = open_dataset(data, CertifiedDataset if data is None else Dataset)
    return table_frame(dataset, resolve_table(dataset, table_id), corrected=corrected)
