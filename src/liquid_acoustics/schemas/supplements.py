"""Shapes of the supplements: equations from outside the five sources."""

from pandera.typing import Series

from liquid_acoustics.schemas import columns as col


class SeaWaterCoefficients(col.Strict):
    """The terms of a polynomial in temperature, pressure and salinity."""

    row_id: Series[str] = col.ROW_ID
    liquid_id: Series[str] = col.LIQUID_ID
    model_id: Series[str] = col.MODEL_ID
    temperature_power: Series[int] = col.TEMPERATURE_POWER
    pressure_power: Series[int] = col.PRESSURE_POWER
    salinity_power: Series[int] = col.number("k in the further factor s^k", "1", 0, 9)
    coefficient: Series[float] = col.coefficient(
        "Coefficient, for T in degC and p in kgf/cm^2", "m/s per degC^i p^j s^k"
    )
    salinity_origin_g_kg: Series[float] = col.number("s is the salinity minus this", "g/kg", 0, 50)
    reference_id: Series[str] = col.REFERENCE_ID
    quality: Series[str] | None = col.QUALITY

    class Config:
        unique = (*col.TERM_KEY, "salinity_power")


class DensityCoefficients(col.Strict):
    """Density as one polynomial in temperature over another."""

    row_id: Series[str] = col.ROW_ID
    liquid_id: Series[str] = col.LIQUID_ID
    part: Series[str] = col.text("Which polynomial", isin=["numerator", "denominator"])
    temperature_power: Series[int] = col.number("i in the term coefficient * T^i", "1", 0, 9)
    coefficient: Series[float] = col.coefficient(
        "Coefficient, for T in degC", "kg/m^3 (numerator) or 1, per degC^i"
    )
    temperature_min_c: Series[float] = col.TEMPERATURE_MIN_C
    temperature_max_c: Series[float] = col.TEMPERATURE_MAX_C
    reference_id: Series[str] = col.REFERENCE_ID
    quality: Series[str] | None = col.QUALITY

    class Config:
        unique = ("liquid_id", "part", "temperature_power")


class EquationParts(col.Strict):
    """An equation in named parts, each a constant or a polynomial in one variable."""

    row_id: Series[str] = col.ROW_ID
    liquid_id: Series[str] = col.LIQUID_ID
    part: Series[str] = col.identifier("The part, as the table's notes use it")
    power: Series[int] = col.number("i in the term coefficient * variable^i", "1", 0, 9)
    coefficient: Series[float] = col.coefficient("Coefficient", "as the notes say")
    reference_id: Series[str] = col.REFERENCE_ID
    quality: Series[str] | None = col.QUALITY

    class Config:
        unique = ("part", "power")


class MeltingLine(col.Strict):
    """Points on a melting line, which is taken as straight between them."""

    row_id: Series[str] = col.ROW_ID
    liquid_id: Series[str] = col.LIQUID_ID
    pressure_mpa: Series[float] = col.megapascals("Absolute pressure")
    melting_point_c: Series[float] = col.celsius("Melting point at that pressure", result=True)
    reference_id: Series[str] = col.REFERENCE_ID
    quality: Series[str] | None = col.QUALITY

    class Config:
        unique = ("liquid_id", "pressure_mpa")
