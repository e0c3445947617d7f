"""One typed loader for each table of Greenspan's handbook section.

`corrected=False` puts back the values as read.
"""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.api import load_as
from liquid_acoustics.schemas.columns import Coefficients
from liquid_acoustics.schemas.greenspan import (
    AmbientSpeed,
    AttenuationAtm,
    AttenuationKgf,
    AttenuationPsi,
    AttenuationRatios,
    BroadbandAttenuation,
    EquationAccuracy,
    EquationLimits,
    HeliumByPressure,
    HeliumByTemperature,
    KneserAtm,
    KneserPsi,
    LiquefiedGases,
    MercuryByFrequency,
    PsiCoefficients,
    SeaWaterAtm,
    SeaWaterKgf,
    SeaWaterOffset,
    SpeedAtm,
    SpeedAttenuationPsi,
    SpeedPsi,
    WaterSpeedAtm,
    WaterSpeedPsi,
)


def helium_by_temperature(corrected: bool = True) -> DataFrame[HeliumByTemperature]:
    """Speed and attenuation in liquid helium I at the vapor pressure (Table 3e-1)."""
    return load_as(HeliumByTemperature, "greenspan_3e_01", corrected)


def helium_by_pressure(corrected: bool = True) -> DataFrame[HeliumByPressure]:
    """Speed in liquid helium I against pressure at 3.2 K (Table 3e-2)."""
    return load_as(HeliumByPressure, "greenspan_3e_02", corrected)


def liquefied_gases(corrected: bool = True) -> DataFrame[LiquefiedGases]:
    """Speed and attenuation in liquefied gases at the vapor pressure (Table 3e-3)."""
    return load_as(LiquefiedGases, "greenspan_3e_03", corrected)


def mercury(corrected: bool = True) -> DataFrame[MercuryByFrequency]:
    """Speed and attenuation in mercury at 1 atm (Table 3e-4)."""
    return load_as(MercuryByFrequency, "greenspan_3e_04", corrected)


def hydrocarbon_speed(corrected: bool = True) -> DataFrame[AmbientSpeed]:
    """Speed in straight-chain hydrocarbons at 20 degC (Table 3e-5)."""
    return load_as(AmbientSpeed, "greenspan_3e_05", corrected)


def kneser_by_temperature(corrected: bool = True) -> DataFrame[KneserAtm]:
    """Speed and attenuation in CS2, benzene and CCl4 at 1 atm (Table 3e-6)."""
    return load_as(KneserAtm, "greenspan_3e_06", corrected)


def kneser_by_pressure(corrected: bool = True) -> DataFrame[KneserPsi]:
    """Speed and attenuation in CS2, benzene and CCl4 against pressure at 25 degC (Table 3e-7)."""
    return load_as(KneserPsi, "greenspan_3e_07", corrected)


def ether_acetone_by_temperature(corrected: bool = True) -> DataFrame[SpeedAtm]:
    """Speed in ether and acetone at 1 atm (Table 3e-8)."""
    return load_as(SpeedAtm, "greenspan_3e_08", corrected)


def ether_acetone_by_pressure(corrected: bool = True) -> DataFrame[SpeedAttenuationPsi]:
    """Speed and attenuation in ether and acetone against pressure (Table 3e-9)."""
    return load_as(SpeedAttenuationPsi, "greenspan_3e_09", corrected)


def pentanes_by_temperature(corrected: bool = True) -> DataFrame[SpeedAtm]:
    """Speed in pentane and isopentane at 1 atm (Table 3e-10)."""
    return load_as(SpeedAtm, "greenspan_3e_10", corrected)


def pentanes_by_pressure(corrected: bool = True) -> DataFrame[SpeedAttenuationPsi]:
    """Speed in pentane and isopentane, and attenuation in pentane, against pressure."""
    return load_as(SpeedAttenuationPsi, "greenspan_3e_11", corrected)


def hexanes_by_pressure(corrected: bool = True) -> DataFrame[SpeedAttenuationPsi]:
    """Speed and attenuation in hexane and cyclohexane against pressure (Table 3e-12)."""
    return load_as(SpeedAttenuationPsi, "greenspan_3e_12", corrected)


def halobenzene_speed_by_temperature(corrected: bool = True) -> DataFrame[SpeedAtm]:
    """Speed in the monohalogenated benzenes at 1 atm (Table 3e-13)."""
    return load_as(SpeedAtm, "greenspan_3e_13", corrected)


def halobenzene_speed_by_pressure(corrected: bool = True) -> DataFrame[SpeedPsi]:
    """Speed in the monohalogenated benzenes against pressure at 22 degC (Table 3e-14)."""
    return load_as(SpeedPsi, "greenspan_3e_14", corrected)


def halobenzene_attenuation(corrected: bool = True) -> DataFrame[AttenuationPsi]:
    """Attenuation in the monohalogenated benzenes against pressure at 22 degC (Table 3e-15)."""
    return load_as(AttenuationPsi, "greenspan_3e_15", corrected)


def equation_3e_1_coefficients(corrected: bool = True) -> DataFrame[PsiCoefficients]:
    """Coefficients of Eq. 3e-1 for four alcohols, heavy water and water (Table 3e-16)."""
    return load_as(PsiCoefficients, "greenspan_3e_16", corrected)


def alcohol_speed_by_temperature(corrected: bool = True) -> DataFrame[SpeedAtm]:
    """Speed in four alcohols at 1 atm (Table 3e-17)."""
    return load_as(SpeedAtm, "greenspan_3e_17", corrected)


def alcohol_speed_by_pressure(corrected: bool = True) -> DataFrame[SpeedPsi]:
    """Speed in four alcohols against pressure at 20 degC (Table 3e-18)."""
    return load_as(SpeedPsi, "greenspan_3e_18", corrected)


def alcohol_attenuation(corrected: bool = True) -> DataFrame[AttenuationKgf]:
    """Attenuation in four alcohols against pressure at 30 degC (Table 3e-19)."""
    return load_as(AttenuationKgf, "greenspan_3e_19", corrected)


def butanol_attenuation(corrected: bool = True) -> DataFrame[AttenuationKgf]:
    """Attenuation in 1-butanol against temperature at 2000 kgf/cm^2 (Table 3e-20)."""
    return load_as(AttenuationKgf, "greenspan_3e_20", corrected)


def water_speed(corrected: bool = True) -> DataFrame[WaterSpeedAtm]:
    """Speed in water and heavy water at 1 atm (Table 3e-21)."""
    return load_as(WaterSpeedAtm, "greenspan_3e_21", corrected)


def water_speed_by_pressure(corrected: bool = True) -> DataFrame[WaterSpeedPsi]:
    """Speed in water and heavy water against pressure near 30 degC (Table 3e-22)."""
    return load_as(WaterSpeedPsi, "greenspan_3e_22", corrected)


def water_attenuation(corrected: bool = True) -> DataFrame[BroadbandAttenuation]:
    """Attenuation in water at 1 atm (Table 3e-23)."""
    return load_as(BroadbandAttenuation, "greenspan_3e_23", corrected)


def water_attenuation_by_pressure(corrected: bool = True) -> DataFrame[AttenuationAtm]:
    """Attenuation in water against pressure at 30 degC (Table 3e-24)."""
    return load_as(AttenuationAtm, "greenspan_3e_24", corrected)


def sea_water_speed(corrected: bool = True) -> DataFrame[SeaWaterAtm]:
    """Speed in sea water at 1 atm (Table 3e-25)."""
    return load_as(SeaWaterAtm, "greenspan_3e_25", corrected)


def sea_water_speed_by_pressure(corrected: bool = True) -> DataFrame[SeaWaterKgf]:
    """Speed in sea water against pressure at 20 degC (Table 3e-26)."""
    return load_as(SeaWaterKgf, "greenspan_3e_26", corrected)


def equation_3e_1_limits(corrected: bool = True) -> DataFrame[EquationLimits]:
    """Limits of Eq. 3e-1 (Section 3e-5)."""
    return load_as(EquationLimits, "greenspan_eq_3e_1_limits", corrected)


def equation_3e_2_coefficients(corrected: bool = True) -> DataFrame[Coefficients]:
    """Coefficients of Eq. 3e-2, Lovett's equation for water (Eq. 3e-2)."""
    return load_as(Coefficients, "greenspan_eq_3e_2", corrected)


def equation_3e_2_accuracy(corrected: bool = True) -> DataFrame[EquationAccuracy]:
    """Accuracy of the water speeds from Eq. 3e-2 (Section 3e-5)."""
    return load_as(EquationAccuracy, "greenspan_eq_3e_2_accuracy", corrected)


def attenuation_ratios(corrected: bool = True) -> DataFrame[AttenuationRatios]:
    """Attenuation over its classical part in five Kneser liquids (Section 3e-4)."""
    return load_as(AttenuationRatios, "greenspan_attenuation_ratios", corrected)


def sea_water_offset(corrected: bool = True) -> DataFrame[SeaWaterOffset]:
    """Range of Wilson's sea-water measurements and Lovett's offset (Section 3e-5)."""
    return load_as(SeaWaterOffset, "greenspan_sea_water", corrected)
