"""Fill in densities and heat capacities from the compilations in the chemicals package."""

from collections.abc import Iterator

import gsw
import numpy as np
from chemicals import EQ100, EQ105, heat_capacity, miscdata, volume
from CoolProp.CoolProp import PropsSI
from long_tables import long_row, save, with_row_ids

from liquid_acoustics.dataset.core import Dataset, Record, assumptions, open_dataset
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.physics.measurement import DENSITY, values_of
from liquid_acoustics.physics.units import AMBIENT_MPA, ZERO_CELSIUS_K
from liquid_acoustics.storage.csv_text import TextRow

TABLE = "supplement_compiled_values"
_TEMPERATURES_C = (5, 15, 25, 35, 45)
_ROOM_C = 25


def _rows(table, cas: str | None):
    return table[table.index == cas].itertuples()


def fitted_densities(cas: str | None, molar_mass: float, celsius: float) -> dict[str, float]:
    """What each compilation's fit gives, by its reference id."""
    kelvin, found = celsius + ZERO_CELSIUS_K, {}
    for r in _rows(volume.rho_data_VDI_PPDS_2, cas):
        if kelvin < r.Tc:
            found["vdi_2010"] = volume.volume_VDI_PPDS(kelvin, r.Tc, r.rhoc, r.A, r.B, r.C, r.D)
    for r in _rows(volume.rho_data_Perry_8E_105_l, cas):
        if kelvin < r.Tmax:
            found["perry_2007"] = EQ105(kelvin, r.C1, r.C2, r.C3, r.C4) * molar_mass / 1000
    return found


def handbook_density(cas: str | None) -> tuple[int, float] | None:
    """The CRC Handbook's superscript temperature ran into the digits: 1107.225 is 1107.2 at 25."""
    for r in _rows(miscdata.CRC_organic_data.dropna(subset="rho"), cas):
        digits = f"{r.rho:.3f}"
        for celsius in (20, 25):
            if digits.endswith(str(celsius)):
                return celsius, float(digits[:-2])
    return None


def densities(liquid: Record) -> Iterator[tuple[float, float, str]]:
    """The handbook's measured value, else one compilation's fit at a few temperatures."""
    coldest, hottest = liquid["melting_point_c"], liquid["boiling_point_c"]
    span = [
        t
        for t in _TEMPERATURES_C
        if (coldest is None or t >= coldest)
        and (liquid["liquefied_gas"] or hottest is None or t <= hottest)
    ]
    fits = {t: fitted_densities(liquid["cas"], liquid["molar_mass_g_mol"], t) for t in span}
    works = [
        work
        for work in ("vdi_2010", "perry_2007")
        if span and all(work in fit for fit in fits.values())
    ]
    measured = None if liquid["liquefied_gas"] else handbook_density(liquid["cas"])
    if liquid["liquid_id"] == "heavy_water":
        for t in range(5, 65, 10):
            state = ("T", t + ZERO_CELSIUS_K, "P", AMBIENT_MPA * 1e6, liquid["coolprop_fluid"])
            yield t, PropsSI("D", *state), "herrig_2019"
    elif works:
        yield from ((t, fit[works[0]], works[0]) for t, fit in fits.items())
    elif measured:
        yield *measured, "crc_2014"


def heat_capacities(dataset: Dataset, liquid: Record) -> Iterator[tuple[float, str]]:
    """In J/(kg K) at 25 degC, the best compilation first."""
    if liquid["liquid_id"] == "sea_water":
        salinity = gsw.SR_from_SP(assumptions(dataset)["sea_water"]["salinity_g_kg"])
        yield gsw.cp_t_exact(salinity, _ROOM_C, 0), "ioc_2010"
    cas, kelvin = liquid["cas"], _ROOM_C + ZERO_CELSIUS_K
    molar = [(r.Cpl, "crc_2014") for r in _rows(heat_capacity.CRC_standard_data, cas)]
    molar += [(r.Cpl, "poling_2000") for r in _rows(heat_capacity.Cp_data_Poling, cas)]
    for r in _rows(heat_capacity.Cp_data_Perry_Table_153_100, cas):
        if r.Tmin <= kelvin <= r.Tmax:
            molar.append((EQ100(kelvin, r.A, r.B, r.C, r.D, r.E) / 1000, "perry_2007"))
    yield from (
        (1000 * cp / liquid["molar_mass_g_mol"], work) for cp, work in molar if np.isfinite(cp)
    )


def compiled_rows(dataset: Dataset) -> Iterator[TextRow]:
    for key, liquid in liquids_by_id(dataset).items():
        own = [
            p
            for p in values_of(dataset, key, DENSITY)
            if p.origin != "compiled" and p.quality != "suspect"
        ]
        p = None if liquid["liquefied_gas"] else AMBIENT_MPA
        for t, value, work in () if own or key == "water" else densities(liquid):
            yield long_row(key, DENSITY, t, p, value, "compiled", work, digits=1)
        if p and (found := next(heat_capacities(dataset, liquid), None)):
            yield long_row(
                key, "heat_capacity", _ROOM_C, p, found[0], "compiled", found[1], digits=0
            )


if __name__ == "__main__":
    dataset = open_dataset()
    save(dataset, {TABLE: with_row_ids(dataset, TABLE, "comp", list(compiled_rows(dataset)))})
