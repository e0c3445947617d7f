"""Plot how far a user's measurements lie from the recommended values."""

from typing import TYPE_CHECKING

import pandas as pd

from liquid_acoustics.answers.quantities import QUANTITIES
from liquid_acoustics.errors import InputError
from liquid_acoustics.imports import Deferred
from liquid_acoustics.physics.units import AMBIENT_MPA, WEATHER_MPA
from liquid_acoustics.plotting.figure import _new_axes as new_axes

if TYPE_CHECKING:
    from matplotlib import axes
else:
    axes = Deferred("matplotlib.axes")

_AXES = {
    "temperature": ("temperature_c", "Temperature (°C)"),
    "pressure": ("pressure_mpa", "Absolute pressure (MPa)"),
}
_MOST_LABELS = 12


def plot_comparison(
    compared: pd.DataFrame, against: str | None = None, *, ax: "axes.Axes | None" = None
) -> "axes.Axes":
    """Plot the deviations that `compare` found, against "temperature" or "pressure".

    Grey bars are the 95% intervals of the recommended values, and thin bars are your own. By
    default the axis is the pressure if most rows are above ambient. Needs the `plot` extra.
    """
    if not isinstance(compared, pd.DataFrame) or "deviation_percent" not in compared:
        raise InputError("Give the frame that la.compare returns.")
    rows = compared.dropna(subset="deviation_percent")
    if rows.empty:
        raise InputError("No row could be judged, so there is nothing to plot. The notes say why.")
    given = rows.reindex(columns=["pressure_mpa", "uncertainty"]).astype(float)
    against = against or ("pressure" if _mostly_pressed(given["pressure_mpa"]) else "temperature")
    if against not in _AXES:
        raise InputError(f"against must be one of {', '.join(_AXES)}, not {against!r}.")
    (column, label), ax = _AXES[against], ax or new_axes()
    percent = 100 / rows["recommended"].to_numpy()
    rows = rows.assign(
        x=(given.fillna(AMBIENT_MPA) if against == "pressure" else rows)[column].to_numpy(float),
        ours=rows["recommended_uncertainty"].to_numpy() * percent,
        own=given["uncertainty"].fillna(0).to_numpy() * percent,
    )
    interval = "recommended, 95% interval"
    ax.vlines(rows["x"], -rows["ours"], rows["ours"], color="0.87", lw=6, label=interval)
    ax.axhline(0, color="black", lw=1)
    for index, (_, own) in enumerate(rows.groupby(["liquid_id", "quantity"], sort=False)):
        name = QUANTITIES[own["quantity"].iloc[0]].of(own["liquid_id"].iloc[0].replace("_", " "))
        style = {"fmt": "osD^v"[index % 5], "mfc": "none", "elinewidth": 0.8}
        shown = name if index < _MOST_LABELS else None
        ax.errorbar(own["x"], own["deviation_percent"], own["own"], label=shown, **style)  # type: ignore[arg-type]
    ax.set(xlabel=label, ylabel="Deviation from the recommended value (%)")
    ax.legend(fontsize="x-small")
    return ax


def _mostly_pressed(pressures: "pd.Series[float]") -> bool:
    return bool((pressures > WEATHER_MPA[1]).mean() > 0.5)
