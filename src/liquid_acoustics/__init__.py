"""Speed and attenuation of sound in liquids: five classic publications as audited tables."""

from typing import TYPE_CHECKING

from liquid_acoustics.errors import (
    AmbiguousNameError,
    DataError,
    ExtrapolationWarning,
    InputError,
    LiquidAcousticsError,
    MissingExtraError,
    OutOfRangeError,
    SuspectDataWarning,
    UnknownNameError,
)
from liquid_acoustics.storage.folder import bundled_data_dir
from liquid_acoustics.storage.metadata import read_version

# Each name is imported on first use, so that a speed does not wait for pandas.
_HOMES = {
    "answers.citation": ("cite",),
    "answers.explanation": ("Explanation", "explain"),
    "answers.plotting": ("plot",),
    "answers.properties": ("attenuation", "speed_of_sound"),
    "loaders": ("greenspan", "niemczewski", "npl", "oakley", "srivastava"),
    "loaders.api": (
        "checks",
        "corrections",
        "describe",
        "fingerprint",
        "flags",
        "liquids",
        "references",
        "tables",
    ),
    "loaders.by_id": ("load",),
    "loaders.description": ("Description",),
    "maintenance.export": ("read_export",),
    "physics": ("estimates",),
    "physics.views": ("measurements", "models"),
}

if TYPE_CHECKING:
    from liquid_acoustics.answers.citation import cite
    from liquid_acoustics.answers.explanation import Explanation, explain
    from liquid_acoustics.answers.plotting import plot
    from liquid_acoustics.answers.properties import attenuation, speed_of_sound
    from liquid_acoustics.loaders import greenspan, niemczewski, npl, oakley, srivastava
    from liquid_acoustics.loaders.api import (
        checks,
        corrections,
        describe,
        fingerprint,
        flags,
        liquids,
        references,
        tables,
    )
    from liquid_acoustics.loaders.by_id import load
    from liquid_acoustics.loaders.description import Description
    from liquid_acoustics.maintenance.export import read_export
    from liquid_acoustics.physics import estimates
    from liquid_acoustics.physics.views import measurements, models
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(__import__(f"{__name__}.{home}", fromlist=[name]), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__version__ = read_version(bundled_data_dir())

__all__ = [
    "AmbiguousNameError",
    "DataError",
    "Description",
    "Explanation",
    "ExtrapolationWarning",
    "InputError",
    "LiquidAcousticsError",
    "MissingExtraError",
    "OutOfRangeError",
    "SuspectDataWarning",
    "UnknownNameError",
    "attenuation",
    "bundled_data_dir",
    "checks",
    "cite",
    "corrections",
    "describe",
    "estimates",
    "explain",
    "fingerprint",
    "flags",
    "greenspan",
    "liquids",
    "load",
    "measurements",
    "models",
    "niemczewski",
    "npl",
    "oakley",
    "plot",
    "read_export",
    "references",
    "speed_of_sound",
    "srivastava",
    "tables",
]
