"""What the dataset says of one liquid: its page on the site, and the `liquid` command."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from liquid_acoustics.answers.digits import halves_up
from liquid_acoustics.answers.messages import coverage
from liquid_acoustics.answers.selector import selector_for
from liquid_acoustics.citing.citation import works_behind_model
from liquid_acoustics.citing.formats import dataset_work
from liquid_acoustics.dataset.core import Dataset, Record, assumptions
from liquid_acoustics.dataset.description import flag_text
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.dataset.report import Sections
from liquid_acoustics.dataset.works import references_by_id
from liquid_acoustics.explaining.explanation import evidence_lines
from liquid_acoustics.fits.models import offered_models, recommended_model
from liquid_acoustics.physics.densities import DENSITY
from liquid_acoustics.physics.measurement import ATTENUATION, SPEED
from liquid_acoustics.physics.units import AMBIENT_MPA

_LABELS = {SPEED: "Speed of sound", DENSITY: "Density", ATTENUATION: "Attenuation"}


@dataclass(frozen=True)
class Property:
    """A property beside the speed: the product of some quantities, in a unit that reads well."""

    label: str
    quantities: tuple[str, ...]
    scale: float
    unit: str
    decimals: Callable[[Any], Any]


# Densities are good to some tenths of a percent, and attenuations to a tenth of themselves.
PROPERTIES = (
    Property("Density", (DENSITY,), 1, "kg/m³", lambda value: 0),
    Property("Impedance", (DENSITY, SPEED), 1e-6, "MRayl", lambda value: np.less(value, 10) + 1),
    Property(
        "Attenuation over f²",
        (ATTENUATION,),
        1e15,
        "\u00d7 10⁻¹⁵ s²/m",
        lambda value: np.less(value, 30) * 1,
    ),
)


def usual_state(dataset: Dataset, liquid_id: str) -> tuple[float, float | None]:
    """25 degC with no pressure given or, if that has no answer, the nearest state that has."""
    selector = selector_for(dataset, liquid_id, SPEED, None)
    room = assumptions(dataset)["surface"]["origin_c"]
    states: list[tuple[float, float | None]] = [(room, None)]
    for model in selector.models:
        t = round(float(np.clip(room, *model.temperature_c)), 9)
        states += [(t, None), (t, model.lowest_pressure_mpa)]
    return next((s for s in states if selector.best(*s, selector.default_salinity)), states[0])


def identity(dataset: Dataset, liquid_id: str) -> Sections:
    liquid = liquids_by_id(dataset)[liquid_id]
    points = {"melts": liquid["melting_point_c"], "boils": liquid["boiling_point_c"]}
    phase = " and ".join(f"{verb} at {t:g} °C" for verb, t in points.items() if t is not None)
    kinds = {"mixture": "A mixture.", "polymer": "A polymer.", "isomer_open": "The isomer is open."}
    return {
        "Formula": liquid["formula"] or "",
        "CAS number": liquid["cas"] or "",
        "Also called": (liquid["synonyms"] or "").replace("|", "; "),
        "Phase": phase and f"{phase}; {liquid['phase_source']}",
        "Note": f"{kinds.get(liquid['kind'], '')} {liquid['note'] or ''}".strip(),
    }


def evidence(dataset: Dataset, liquid_id: str) -> Sections:
    surface = recommended_model(dataset, liquid_id)
    models = {quantity: offered_models(dataset, liquid_id, quantity) for quantity in _LABELS}
    covered = [
        f"{_LABELS[quantity]}: {'; '.join(coverage(found))}".replace(
            f"{AMBIENT_MPA} to", "ambient pressure to"
        )
        for quantity, found in models.items()
        if found
    ]
    lines = evidence_lines(dataset, surface) if surface else []
    if any(model.kind == "borrowed" for model in models[DENSITY]):
        lines.append("Borrowed: the expansivity, which carries the density away from 20 degC.")
    rows = {row["row_id"] for table in dataset.tables for row in dataset.rows_of(table, liquid_id)}
    tables = [model.table_id for found in models.values() for model in found]
    return {
        "Covered": covered,
        "Evidence": lines,
        "Doubts": [flag_text(f) for f in dataset.records("flags") if f["row_id"] in rows],
        "Notes": list(dict.fromkeys(c for table in tables for c in dataset.tables[table].caveats)),
    }


def works_of(dataset: Dataset, liquid_id: str) -> list[Record]:
    """The dataset, and the works behind every default answer for this liquid."""
    selectors = (selector_for(dataset, liquid_id, quantity, None) for quantity in _LABELS)
    models = [rule.model for selector in selectors for rule in (*selector.omitted, *selector.given)]
    trusted = [model for model in models if model.quality != "suspect"] or models
    keys = dict.fromkeys(key for model in trusted for key in works_behind_model(dataset, model))
    return [dataset_work(dataset), *(references_by_id(dataset)[key] for key in keys)]


def other_properties(dataset: Dataset, liquid_id: str, t: float, p: float | None) -> Sections:
    """Density, impedance and attenuation at a state, where they are known."""
    found: Sections = {}
    for about in PROPERTIES:
        value, suspect = about.scale, False
        for quantity in about.quantities:
            selector = selector_for(dataset, liquid_id, quantity, None)
            if not (best := selector.best(t, p, selector.default_salinity)):
                break
            value *= best[0].model.curve.at(t, best[1], selector.default_salinity)
            suspect |= best[0].model.quality == "suspect"
        else:
            number = f"{halves_up(value):.{about.decimals(value)}f}"
            found[about.label] = f"{number} {about.unit}" + " [suspect]" * suspect
    return found
