"""One typed loader for each table of Greenspan's handbook section. `corrected` is as in `load`."""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.schemas import greenspan as shapes
from liquid_acoustics.schemas.columns import Coefficients


def helium_by_temperature(corrected: bool = True) -> DataFrame[shapes.HeliumByTemperature]:
    """Speed and attenuation in liquid helium I at the vapor pressure (Table 3e-1)."""
    return typed(load("greenspan_3e_01", corrected))


def helium_by_pressure(corrected: bool = True) -> DataFrame[shapes.HeliumByPressure]:
    """Speed in liquid helium I against pressure at 3.2 K (Table 3e-2)."""
    return typed(load("greenspan_3e_02", corrected))


def liquefied_gases(corrected: bool = True) -> DataFrame[shapes.LiquefiedGases]:
    """Speed and attenuation in liquefied gases at the vapor pressure (Table 3e-3)."""
    return typed(load("greenspan_3e_03", corrected))


def mercury(corrected: bool = True) -> DataFrame[shapes.MercuryByFrequency]:
    """Speed and attenuation in mercury at 1 atm (Table 3e-4)."""
    return typed(load("greenspan_3e_04", corrected))


def hydrocarbon_speed(corrected: bool = True) -> DataFrame[shapes.AmbientSpeed]:
    """Speed in straight-chain hydrocarbons at 20 degC (Table 3e-5)."""
    return typed(load("greenspan_3e_05", corrected))


def kneser_by_temperature(corrected: bool = True) -> DataFrame[shapes.KneserAtm]:
    """Speed and attenuation in CS2, benzene and CCl4 at 1 atm (Table 3e-6)."""
    return typed(load("greenspan_3e_06", corrected))


def kneser_by_pressure(corrected: bool = True) -> DataFrame[shapes.KneserPsi]:
    """Speed and attenuation in CS2, benzene and CCl4 against pressure at 25 degC (Table 3e-7)."""
    return typed(load("greenspan_3e_07", corrected))


def ether_acetone_by_temperature(corrected: bool = True) -> DataFrame[shapes.SpeedAtm]:
    """Speed in ether and acetone at 1 atm (Table 3e-8)."""
    return typed(load("greenspan_3e_08", corrected))


def ether_acetone_by_pressure(corrected: bool = True) -> DataFrame[shapes.SpeedAttenuationPsi]:
    """Speed and attenuation in ether and acetone against pressure (Table 3e-9)."""
    return typed(load("greenspan_3e_09", corrected))


def pentanes_by_temperature(corrected: bool = True) -> DataFrame[shapes.SpeedAtm]:
    """Speed in pentane and isopentane at 1 atm (Table 3e-10)."""
    return typed(load("greenspan_3e_10", corrected))


def pentanes_by_pressure(corrected: bool = True) -> DataFrame[shapes.SpeedAttenuationPsi]:
    """Speed in pentane and isopentane, and attenuation in pentane, against pressure."""
    return typed(load("greenspan_3e_11", corrected))


def hexanes_by_pressure(corrected: bool = True) -> DataFrame[shapes.SpeedAttenuationPsi]:
    """Speed and attenuation in hexane and cyclohexane against pressure (Table 3e-12)."""
    return typed(load("greenspan_3e_12", corrected))


def halobenzene_speed_by_temperature(corrected: bool = True) -> DataFrame[shapes.SpeedAtm]:
    """Speed in the monohalogenated benzenes at 1 atm (Table 3e-13)."""
    return typed(load("greenspan_3e_13", corrected))


def halobenzene_speed_by_pressure(corrected: bool = True) -> DataFrame[shapes.SpeedPsi]:
    """Speed in the monohalogenated benzenes against pressure at 22 degC (Table 3e-14)."""
    return typed(load("greenspan_3e_14", corrected))


def halobenzene_attenuation(corrected: bool = True) -> DataFrame[shapes.AttenuationPsi]:
    """Attenuation in the monohalogenated benzenes against pressure at 22 degC (Table 3e-15)."""
    return typed(load("greenspan_3e_15", corrected))


def equation_3e_1_coefficients(corrected: bool = True) -> DataFrame[shapes.PsiCoefficients]:
    """Coefficients of Eq. 3e-1 for four alcohols, heavy water and water (Table 3e-16)."""
    return typed(load("greenspan_3e_16", corrected))


def alcohol_speed_by_temperature(corrected: bool = True) -> DataFrame[shapes.SpeedAtm]:
    """Speed in four alcohols at 1 atm (Table 3e-17)."""
    return typed(load("greenspan_3e_17", corrected))


def alcohol_speed_by_pressure(corrected: bool = True) -> DataFrame[shapes.SpeedPsi]:
    """Speed in four alcohols against pressure at 20 degC (Table 3e-18)."""
    return typed(load("greenspan_3e_18", corrected))


def alcohol_attenuation(corrected: bool = True) -> DataFrame[shapes.AttenuationKgf]:
    """Attenuation in four alcohols against pressure at 30 degC (Table 3e-19)."""
    return typed(load("greenspan_3e_19", corrected))


def butanol_attenuation(corrected: bool = True) -> DataFrame[shapes.AttenuationKgf]:
    """Attenuation in 1-butanol against temperature at 2000 kgf/cm^2 (Table 3e-20)."""
    return typed(load("greenspan_3e_20", corrected))


def water_speed(corrected: bool = True) -> DataFrame[shapes.WaterSpeedAtm]:
    """Speed in water and heavy water at 1 atm (Table 3e-21)."""
    return typed(load("greenspan_3e_21", corrected))


def water_speed_by_pressure(corrected: bool = True) -> DataFrame[shapes.WaterSpeedPsi]:
    """Speed in water and heavy water against pressure near 30 degC (Table 3e-22)."""
    return typed(load("greenspan_3e_22", corrected))


def water_attenuation(corrected: bool = True) -> DataFrame[shapes.BroadbandAttenuation]:
    """Attenuation in water at 1 atm (Table 3e-23)."""
    return typed(load("greenspan_3e_23", corrected))


def water_attenuation_by_pressure(corrected: bool = True) -> DataFrame[shapes.AttenuationAtm]:
    """Attenuation in water against pressure at 30 degC (Table 3e-24)."""
    return typed(load("greenspan_3e_24", corrected))


def sea_water_speed(corrected: bool = True) -> DataFrame[shapes.SeaWaterAtm]:
    """Speed in sea water at 1 atm (Table 3e-25)."""
    return typed(load("greenspan_3e_25", corrected))


def sea_water_speed_by_pressure(corrected: bool = True) -> DataFrame[shapes.SeaWaterKgf]:
    """Speed in sea water against pressure at 20 degC (Table 3e-26)."""
    return typed(load("greenspan_3e_26", corrected))


def equation_3e_1_limits(corrected: bool = True) -> DataFrame[shapes.EquationLimits]:
    """Limits of Eq. 3e-1 (Section 3e-5)."""
    return typed(load("greenspan_eq_3e_1_limits", corrected))


def equation_3e_2_coefficients(corrected: bool = True) -> DataFrame[Coefficients]:
    """Coefficients of Eq. 3e-2, Lovett's equation for water (Eq. 3e-2)."""
    return typed(load("greenspan_eq_3e_2", corrected))


def equation_3e_2_accuracy(corrected: bool = True) -> DataFrame[shapes.EquationAccuracy]:
    """Accuracy of the water speeds from Eq. 3e-2 (Section 3e-5)."""
    return typed(load("greenspan_eq_3e_2_accuracy", corrected))


def attenuation_ratios(corrected: bool = True) -> DataFrame[shapes.AttenuationRatios]:
    """Attenuation over its classical part in five Kneser liquids (Section 3e-4)."""
    return typed(load("greenspan_attenuation_ratios", corrected))


def sea_water_offset(corrected: bool = True) -> DataFrame[shapes.SeaWaterOffset]:
    """Range of Wilson's sea-water measurements and Lovett's offset (Section 3e-5)."""
    return typed(load("greenspan_sea_water", corrected))
