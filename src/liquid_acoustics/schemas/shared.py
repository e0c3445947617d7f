"""Shapes of the files and views that span the sources."""

import pandas as pd
from pandera.typing import Series

from liquid_acoustics.schemas.columns import (
    PRESSURE_BASES,
    QUALITIES,
    ROW_ID_PATTERN,
    Noted,
    Rated,
    Strict,
    celsius,
    identifier,
    megahertz,
    megapascals,
    number,
    text,
)
from liquid_acoustics.storage.metadata import VERSION_PATTERN

QUANTITY_UNITS = {
    "speed_of_sound": "m/s",
    "attenuation_over_f2": "s^2/m",
    "density": "kg/m^3",
    "surface_tension": "N/m",
}
EVIDENCE_LEVELS = ["external", "internal", "unchecked"]


class _Liquid(Strict):
    liquid_id: Series[str] = identifier("Permanent id of the liquid", unique=True)
    name: Series[str] = text("Name", unique=True)
    formula: Series[str] = text("Molecular formula", nullable=True)
    molar_mass_g_mol: Series[float] = number("Molar mass", "g/mol", 1, 1000, nullable=True)
    cas: Series[str] = text(
        "CAS number, for pure liquids", nullable=True, str_matches=r"^\d{2,7}-\d\d-\d$"
    )
    inchikey: Series[str] = text(
        "InChIKey, for pure liquids", nullable=True, str_matches=r"^[A-Z]{14}-[A-Z]{10}-[A-Z]$"
    )
    kind: Series[str] = text(
        "pure, mixture, polymer, or isomer_open where the source's name fits several isomers",
        isin=["pure", "mixture", "polymer", "isomer_open"],
    )
    liquefied_gas: Series[bool] = text("Boils below 25 degC at ambient pressure")
    coolprop_fluid: Series[str] = text("The CoolProp fluid that the audit uses", nullable=True)
    synonyms: Series[str] = text("Other names, joined by |", nullable=True)


class Liquids(Noted, _Liquid):
    """Every liquid, once."""


class _Reference(Strict):
    reference_id: Series[str] = identifier("Permanent id of the work", unique=True)
    kind: Series[str] = text("Type of work", isin=["article", "book", "chapter", "guide"])
    authors: Series[str] = text("'Family, Initials' or an organization, joined by |")
    year: Series[pd.Int64Dtype] = number("Year of publication", "year", 1800, 2200, nullable=True)
    title: Series[str] = text("Title, where a source gives it", nullable=True)
    container: Series[str] = text("Journal or book", nullable=True)
    volume: Series[str] = text("Volume", nullable=True)
    issue: Series[str] = text("Issue", nullable=True)
    first_page: Series[str] = text("First page", nullable=True)
    last_page: Series[str] = text("Last page", nullable=True)
    publisher: Series[str] = text("Publisher and place", nullable=True)
    doi: Series[str] = text("DOI, where a source gives it", nullable=True, str_matches=r"^10\.\S+$")


class References(Noted, _Reference):
    """The five compilations and the works that their rows come from."""


class _CellAddress(Strict):
    table_id: Series[str] = identifier("The table")
    row_id: Series[str] = text("The row", str_matches=ROW_ID_PATTERN)
    column: Series[str] = identifier("The column")


class Corrections(_CellAddress):
    """The ledger: one line per edit to a cell."""

    source_text: Series[str] = text("The characters of the OCR text", nullable=True)
    original: Series[str] = text("The cell before the edit, in the column's unit", nullable=True)
    value: Series[str] = text("The cell after the edit", nullable=True)
    evidence: Series[str] = text("What singles out this edit")
    version: Series[str] = text("The version that brought it", str_matches=f"^{VERSION_PATTERN}$")
    evidence_kind: Series[str] = text(
        "internal or external to the five sources", isin=["internal", "external"]
    )

    class Config:
        unique = ("table_id", "row_id", "column", "version")


class Flags(_CellAddress):
    """Cells that look wrong and stay as read."""

    check: Series[str] = identifier("The audit check that finds the disagreement")
    size: Series[float] = number("Size of the disagreement", "size_unit", -1e12, 1e12)
    size_unit: Series[str] = text("Unit of the size")
    reason: Series[str] = text("What disagrees with what")

    class Config:
        unique = ("table_id", "row_id", "column", "check")


class _CheckedValue(_CellAddress):
    evidence: Series[str] = text("The strongest kind of check applied", isin=EVIDENCE_LEVELS)
    checks: Series[str] = text("The checks applied, joined by |", nullable=True)


class CheckedValues(Rated, _CheckedValue):
    """How the audit checked each value."""


class CheckedModels(Strict):
    """How each model compares with its reference."""

    liquid_id: Series[str] = identifier("The liquid")
    quantity: Series[str] = text("The quantity", isin=list(QUANTITY_UNITS))
    model_id: Series[str] = identifier("The model")
    deviation_percent: Series[float] = number(
        "Largest deviation from CoolProp or TEOS-10 over the model's range", "%", 0, 1e12
    )


class Measurements(Strict):
    """Every value in common units."""

    liquid_id: Series[str] = identifier("The liquid")
    quantity: Series[str] = text("The quantity", isin=list(QUANTITY_UNITS))
    value: Series[float] = number("The value", "unit", 0, 20_000)
    unit: Series[str] = text("Its unit", isin=list(QUANTITY_UNITS.values()))
    temperature_c: Series[float] = celsius("Temperature")
    pressure_mpa: Series[float] = megapascals(
        "Absolute pressure; empty at the vapor pressure and where unstated", nullable=True
    )
    pressure_basis: Series[str] = text("How the source gives the pressure", isin=PRESSURE_BASES)
    salinity_g_kg: Series[float] = number("Salinity of sea water", "g/kg", 0, 50, nullable=True)
    frequency_mhz: Series[float] = megahertz("Frequency, where a single one is stated")
    origin: Series[str] = text(
        "measured, or calculated from a fit or formula", isin=["measured", "calculated"]
    )
    quality: Series[str] = text("Quality of this value and its state", isin=QUALITIES)
    table_id: Series[str] = identifier("The table")
    row_id: Series[str] = text("The row", str_matches=ROW_ID_PATTERN)
    column: Series[str] = identifier("The column")
    reference_id: Series[str] = identifier("The original publication")

    class Config:
        unique = ("row_id", "column")
